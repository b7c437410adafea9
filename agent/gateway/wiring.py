"""The mapping applied to a line: which station each tag feeds. A mapping that cannot work is a ValueError."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple, cast

from agent.gateway.mapping import Codes, GatewaySettings, Role, Signal, Tags
from agent.gateway.topics import checked_topic, overlap
from agent.gateway.values import as_bit, as_block, plain, shown

_OWN_TOPICS = ("orders/+", "commands/+", "stations/+/events", "replies", "plan", "next/#", "state", "status")
# A fault code hides what is on the station, so that stays as it was.
_CODE_MEANINGS: dict[str, dict[Signal, bool]] = {
    "empty": {"occupied": False, "finished": False, "fault": False},
    "occupied": {"occupied": True, "finished": False, "fault": False},
    "finished": {"occupied": True, "finished": True, "fault": False},
    "fault": {"fault": True},
}

Signals = dict[Signal, str | bool]


class Wire(NamedTuple):
    """One tag's part in one station. Only a state tag has codes."""

    tag: str
    station: int
    role: Role
    codes: Codes | None

    @property
    def signals(self) -> list[Signal]:
        return self.codes.signals if self.codes else [cast(Signal, self.role)]

    def decode(self, value: object) -> Signals:
        if self.codes is None:
            return {cast(Signal, self.role): as_block(value) if self.role == "block" else as_bit(value)}
        for meaning, listed in self.codes:
            if plain(value) in listed:
                return {
                    signal: bit for signal, bit in _CODE_MEANINGS[meaning].items() if signal in self.signals
                }
        raise ValueError(f"{shown(value)} is not among the codes")


class Source(NamedTuple):
    """A gateway with its wires, by tag name."""

    settings: GatewaySettings
    wires: dict[str, list[Wire]]

    def is_about_other_tags(self, topic: str) -> bool:
        """Where topics name the tags, a wildcard brings in other people's payloads, not ours to judge."""
        return self.settings.topics_name_tags and not any(topic in _topics_of(tag) for tag in self.wires)

    def wires_of(self, topic: str, tag: str | None) -> list[Wire]:
        """Where several topics carry tags of the same name, the mapping spells them topic/name."""
        return self.wires.get(topic if tag is None else f"{topic}/{tag}") or self.wires.get(tag or "", [])


class Wiring:
    def __init__(self, gateways: Sequence[GatewaySettings], stations: Sequence[str], root: str) -> None:
        _check_topics(gateways, root)
        _check_host_ids(gateways)
        self.sources: list[Source] = []
        self.signals: dict[int, set[Signal]] = defaultdict(set)
        self.debounce: dict[int, float] = defaultdict(float)
        for index, gateway in enumerate(gateways):
            self.sources.append(Source(gateway, {}))
            try:
                for wire in _wires(gateway, stations):
                    self._connect(self.sources[-1], wire)
                _check_writes(self.sources[-1])
            except ValueError as error:
                raise ValueError(f"gateways[{index}]: {error}") from None
        for station, signals in self.signals.items():
            if "block" not in signals and signals != {"fault"}:
                raise ValueError(f"gateways: station {station} has a state but no block tag")

    @property
    def filters(self) -> list[str]:
        """Those for the agent's persistent session. Sparkplug is read on a connection of its own."""
        return list(dict.fromkeys(topic for source in self._plain for topic in source.settings.filters))

    @property
    def sparkplug(self) -> list[Source]:
        return [source for source in self.sources if source.settings.is_sparkplug]

    @property
    def sparkplug_filters(self) -> list[str]:
        nodes = {each._replace(device="+") for source in self.sparkplug for each in source.settings.scopes}
        return sorted(
            scope.subscription
            for scope in nodes
            if not any(other.covers(scope.group, scope.node) for other in nodes - {scope})
        )

    @property
    def host_id(self) -> str | None:
        return next((source.settings.host_id for source in self.sources if source.settings.host_id), None)

    @property
    def _plain(self) -> list[Source]:
        return [source for source in self.sources if not source.settings.is_sparkplug]

    def source_of(self, topic: str) -> Source | None:
        for source in self._plain:
            if any(overlap(topic, wanted) for wanted in source.settings.filters):
                return source
        return None

    def _connect(self, source: Source, wire: Wire) -> None:
        if twice := self.signals[wire.station].intersection(wire.signals):
            raise ValueError(f"station {wire.station} gets {min(twice)} from two tags; one is {wire.tag!r}")
        for other in source.wires.get(wire.tag, []):
            # A fault bit may be the whole line's, but a block is on one station.
            if not other.signals == wire.signals == ["fault"]:
                raise ValueError(
                    f"the tag {wire.tag!r} is both {other.role} of station {other.station} and {wire.role} "
                    f"of station {wire.station}; put {{n}} in its name, or list the stations one by one"
                )
        self.signals[wire.station].update(wire.signals)
        self.debounce[wire.station] = max(self.debounce[wire.station], source.settings.debounce)
        source.wires.setdefault(wire.tag, []).append(wire)


def _wires(gateway: GatewaySettings, stations: Sequence[str]) -> Iterator[Wire]:
    listed = _listed_stations(gateway, stations)
    for number, name in enumerate(stations, 1):
        for role, pattern in listed.get(number, gateway.tags).model_dump(exclude_none=True).items():
            tag = pattern.replace("{n}", str(number)).replace("{name}", name)
            if gateway.topics_name_tags:
                _check_is_covered(tag, gateway)
            yield Wire(tag, number, cast(Role, role), gateway.codes if role == "state" else None)


def _topics_of(tag: str) -> tuple[str, str]:
    """A tag may be a topic, or a topic and a key in its payload."""
    return tag, tag.rpartition("/")[0]


def _check_is_covered(tag: str, gateway: GatewaySettings) -> None:
    has_keys = any(shape.layout == "object" for shape in gateway.shapes)
    topics = _topics_of(checked_topic(tag))[: 1 + has_keys]
    if not any(topic and overlap(topic, wanted) for topic in topics for wanted in gateway.topics):
        raise ValueError(
            f"the tag {tag!r} must be a whole topic{' or topic/key' * has_keys}, and one that topics covers"
        )


def _listed_stations(gateway: GatewaySettings, stations: Sequence[str]) -> dict[int, Tags]:
    numbers = {name: number for number, name in enumerate(stations, 1)}
    numbers |= {str(number): number for number in numbers.values()}
    listed = {}
    for key, tags in gateway.stations.items():
        if key not in numbers:
            raise ValueError(
                f"stations: {key!r} is not a station's name or a number from 1 to {len(stations)}"
            )
        if numbers[key] in listed:
            raise ValueError(f"stations: station {numbers[key]} is given twice")
        listed[numbers[key]] = tags
    return listed


def _check_writes(source: Source) -> None:
    for role, name in source.settings.writes or ():
        if name in source.wires:
            wire = source.wires[name][0]
            raise ValueError(
                f"writes.{role}: {name!r} is also {wire.role} of station {wire.station}, "
                "so the agent would take its own write for a report; give it a metric of its own"
            )


def _check_host_ids(gateways: Sequence[GatewaySettings]) -> None:
    if len(ids := sorted({gateway.host_id for gateway in gateways if gateway.host_id})) > 1:
        raise ValueError(f"gateways: the agent is one host, but host_id is both {ids[0]!r} and {ids[1]!r}")


def _check_topics(gateways: Sequence[GatewaySettings], root: str) -> None:
    """A broker may deliver a message once for each filter that matches it, so overlaps are refused."""
    filters = [(index, topic) for index, gateway in enumerate(gateways) for topic in gateway.filters]
    for (index, topic), own in product(filters, _OWN_TOPICS):
        if overlap(topic, root + own):
            raise ValueError(f"gateways[{index}]: {topic!r} also covers the agent's {root}{own}; narrow it")
    for (first, one), (second, other) in combinations(filters, 2):
        if first != second and overlap(one, other):
            raise ValueError(
                f"gateways[{second}]: {other!r} overlaps {one!r} of gateways[{first}]; "
                "give each topic to one gateway"
            )
