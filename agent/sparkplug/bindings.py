"""Which metric of which node or device each name in the settings stands for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from agent.gateway.wiring import Source, Wire
from agent.sparkplug.protocol.births import Birth, Path
from agent.sparkplug.protocol.datatypes import DataType
from agent.sparkplug.protocol.topics import Origin
from agent.sparkplug.sessions.news import Lost

_MEMORY_KEY = "sparkplug/owners"
_MOST_RIVALS = 16


class Tag(NamedTuple):
    """A name in the settings, with the place of its gateway among the Sparkplug ones."""

    gateway: int
    name: str


class Target(NamedTuple):
    """A metric of a node or device that is alive."""

    origin: Origin
    birth: Birth
    path: Path

    @property
    def datatype(self) -> int:
        return self.birth.declared[self.path].datatype


class Bindings:
    """A tag belongs to the node or device that declared it, and passes on only once that one is gone.

    One that declares it meanwhile is a rival, such as the PLC of another line, and never gets it.
    """

    def __init__(self, sources: Sequence[Source], memory: Mapping[str, Any]) -> None:
        self._scopes = [source.settings.scopes for source in sources]
        self.wires: dict[Tag, list[Wire]] = {}
        for index, source in enumerate(sources):
            written = {name: list[Wire]() for _, name in source.settings.writes or () if name}
            self.wires |= {Tag(index, name): wires for name, wires in (written | source.wires).items()}
        self._stored = memory.get(_MEMORY_KEY, [])
        remembered = ((Tag(gateway, name), Origin(*origin)) for gateway, name, *origin in self._stored)
        self.owners = {tag: owner for tag, owner in remembered if self._may_have(owner, tag)}
        self.targets: dict[Tag, Target] = {}
        self._rivals: dict[Tag, dict[Origin, bool]] = defaultdict(dict)  # and whether each is alive

    def _may_have(self, origin: Origin, tag: Tag) -> bool:
        return tag in self.wires and any(scope.covers(*origin) for scope in self._scopes[tag.gateway])

    @property
    def nodes(self) -> set[Origin]:
        """Those that have had a tag, or that the settings name."""
        named = {Origin(each.group, each.node) for row in self._scopes for each in row if each.names_a_node}
        return named | {owner.edge_node for owner in self.owners.values()}

    def changes(self) -> dict[str, Any]:
        """For the memory, which tells whom to ask for a birth after a restart: a node may be quiet."""
        owners = [[*tag, *owner] for tag, owner in sorted(self.owners.items())]
        changed, self._stored = owners != self._stored, owners
        return {_MEMORY_KEY: owners} if changed else {}

    def bind(self, origin: Origin, birth: Birth) -> list[Tag]:
        """The tags that a newborn has."""
        bound = []
        for path, declared in birth.declared.items():
            for tag in () if declared.datatype == DataType.Template else self._named(origin, path):
                if self._is_taken(tag, origin):
                    if len(self._rivals[tag]) < _MOST_RIVALS or origin in self._rivals[tag]:
                        self._rivals[tag][origin] = True
                else:
                    self.owners[tag], self.targets[tag] = origin, Target(origin, birth, path)
                    bound.append(tag)
        return bound

    def _is_taken(self, tag: Tag, origin: Origin) -> bool:
        return origin in self._rivals[tag] or (tag in self.targets and self.targets[tag].origin != origin)

    def release(self, lost: Lost) -> None:
        self.targets = {tag: each for tag, each in self.targets.items() if not lost.includes(each.origin)}
        for rivals in self._rivals.values():
            rivals.update({origin: False for origin in rivals if lost.includes(origin)})

    def rival_for(self, tag: Tag) -> Origin | None:
        return next((origin for origin, alive in self._rivals[tag].items() if alive), None)

    def tags_of(self, origin: Origin, path: Path) -> list[Tag]:
        return [tag for tag in self._named(origin, path) if self.owners.get(tag, origin) == origin]

    def _named(self, origin: Origin, path: Path) -> Iterator[Tag]:
        for name in _spellings(origin, path):
            for gateway in range(len(self._scopes)):
                if self._may_have(origin, Tag(gateway, name)):
                    yield Tag(gateway, name)


def _spellings(origin: Origin, path: Path) -> list[str]:
    """A metric's name, alone or after as much of its origin as it takes to tell it from others."""
    ids = origin.ids
    places = [*("/".join(ids[start:]) for start in range(len(ids))), origin.topic("DATA")]
    names = dict.fromkeys(("/".join(path), ".".join(path)))
    return [*names, *(f"{place}/{name}" for place in places for name in names)]
