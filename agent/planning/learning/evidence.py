"""The part of the state that is learned from, copied so that any thread can read it later."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from agent.line.entries import OutageReported
from agent.line.experience import Spell, UrgentOrder
from agent.line.state import LineState
from agent.line.tracking import Passage, slot_of


class Breakdown(NamedTuple):
    """Instants. `end` is None while the station is down, or if nothing tells when it came up."""

    start: float
    end: float | None
    is_exact: bool
    """It was ended by an `up`, and not only by the station being seen to work."""


@dataclass(frozen=True)
class Evidence:
    passages: tuple[Passage, ...]
    outage_reports: tuple[tuple[OutageReported, ...], ...]
    """For each station."""
    spells: tuple[Spell, ...]
    urgent_orders: tuple[UrgentOrder, ...]
    backlogs: tuple[int, ...]
    buffers: tuple[int, ...]

    @classmethod
    def of(cls, state: LineState) -> Self:
        numbers, experience = range(1, state.tracker.stations + 1), state.experience
        return cls(
            tuple(state.tracker.passages),
            tuple(tuple(state.outage_reports.get(number, ())) for number in numbers),
            tuple(experience.spells),
            tuple(experience.urgent_orders),
            tuple(experience.backlogs),
            state.tracker.buffers,
        )

    def breakdowns(self, station: int) -> list[Breakdown]:
        """A station that finishes a block is up, whether or not it has said so. It is counted from 1."""
        reports = self.outage_reports[station - 1]
        slot = slot_of(station, "finished")
        finishes = [
            each.at for passage in self.passages if reports and (each := passage.trace.reports.get(slot))
        ]
        return breakdowns_in(reports, finishes)


def breakdowns_in(reports: Sequence[OutageReported], finishes: Sequence[float]) -> list[Breakdown]:
    # At one instant a finish comes last, so it cuts no breakdown short that an `up` ends then.
    news = sorted(
        [*((each.at, False, each.down) for each in reports), *((at, True, False) for at in finishes)]
    )
    found, since = [], None
    for at, is_finish, down in news:
        if down and since is None:
            since = at
        elif not down and since is not None and not (is_finish and at == since):
            found.append(Breakdown(since, at, not is_finish))
            since = None
    return found if since is None else [*found, Breakdown(since, None, False)]
