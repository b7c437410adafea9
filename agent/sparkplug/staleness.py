"""Which tags cannot be trusted at present, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from agent.sparkplug.bindings import Bindings, Tag
from agent.sparkplug.sessions.news import Absence

Cause = Literal[Absence, "bad_quality"]

# Only a death is certain. The rest is as a rule over within moments, when the birth comes.
_SECONDS_OF_GRACE = 5.0
_MOST_NAMED = 3
_WORDS: dict[Cause, str] = {
    "death": "{owner} has died",
    "no_birth": "no birth has come from {owner} with {names}",
    "gap": "messages from {owner} were lost, and it has not answered the request for a rebirth",
    "bad_quality": "{owner} gives bad quality for {names}",
}


class Trouble(NamedTuple):
    """Why some stations are stale. `since` is on the monotonic clock."""

    stations: tuple[int, ...]
    reason: str
    since: float

    @property
    def text(self) -> str:
        *others, last = map(str, self.stations)
        subject = f"Stations {', '.join(others)} and {last} are" if others else f"Station {last} is"
        return f"{subject} stale: {self.reason}."


class _Loss(NamedTuple):
    cause: Cause
    since: float
    shows_at: float


class Staleness:
    """A tag is stale from the loss of its node until its next good value. At first all are."""

    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self._losses: dict[Tag, _Loss] = {}
        self._rivals_since: dict[Tag, float] = {}

    def lose(self, tags: Iterable[Tag], cause: Cause, now: float) -> None:
        shows_at = now if cause == "death" else now + _SECONDS_OF_GRACE
        for tag in tags:
            earlier = self._losses.get(tag, _Loss(cause, now, shows_at))
            if not (cause == "gap" and tag in self._losses):
                self._losses[tag] = _Loss(cause, earlier.since, min(earlier.shows_at, shows_at))

    def regain(self, tag: Tag) -> None:
        self._losses.pop(tag, None)

    def has_long_been_bad(self, tag: Tag, now: float) -> bool:
        loss = self._losses.get(tag)
        return loss is not None and loss.cause == "bad_quality" and now >= loss.shows_at

    @property
    def unsure_stations(self) -> set[int]:
        """Those whose block may not be what their tags last said, even if that is too recent to show."""
        wires = (wire for tag in self._losses for wire in self._bindings.wires[tag])
        return {wire.station for wire in wires if wire.signals != ["fault"]}

    def troubles(self, now: float) -> list[Trouble]:
        groups: dict[tuple[str, str], list[tuple[Tag, float]]] = defaultdict(list)
        for tag, words, owner, since in self._stale_tags(now):
            groups[words, owner].append((tag, since))
        return [self._trouble(words, owner, members) for (words, owner), members in groups.items()]

    def _stale_tags(self, now: float) -> Iterator[tuple[Tag, str, str, float]]:
        for tag in (tag for tag, wires in self._bindings.wires.items() if wires):
            owner, loss = str(self._bindings.owners.get(tag, "any edge node")), self._losses.get(tag)
            if rival := self._bindings.rival_for(tag):
                words = "both {owner} have {names}, so the settings must say which is meant"
                yield tag, words, f"{owner} and {rival}", self._rivals_since.setdefault(tag, now)
                continue
            self._rivals_since.pop(tag, None)
            if loss and now >= loss.shows_at:
                yield tag, _WORDS[loss.cause], owner, loss.since

    def _trouble(self, words: str, owner: str, members: list[tuple[Tag, float]]) -> Trouble:
        stations = {wire.station for tag, _ in members for wire in self._bindings.wires[tag]}
        names = ", ".join(repr(tag.name) for tag, _ in members[:_MOST_NAMED])
        more = f" and {len(members) - _MOST_NAMED} more" if len(members) > _MOST_NAMED else ""
        reason = words.format(owner=owner, names=names + more)
        return Trouble(tuple(sorted(stations)), reason, min(since for _, since in members))
