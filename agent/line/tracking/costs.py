"""How much an account has to assume.

A cost is roughly the negative logarithm of a chance, so the costs of separate mishaps add up. Only their
order matters much: a lost report is likelier than a block out of turn, and that than a misread.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

from agent.line.tracking.account import Account
from agent.line.tracking.neighbours import disorder, overtaking
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import Place, places_of
from agent.line.tracking.report import Report, slot_of, slots_before, step_of
from agent.line.tracking.track import Track

LOST = 3.0
_LOST_NEXT = 1.5  # each further report in a row, since losses come in bursts
_LOST_AT_MOST = 7.0
_PUSHED = 1.0  # on top, where even the block's newest move went unreported
_PUSHED_UNWATCHED = 0.1  # where the line never reports such a move
_IN_TRAIN = 0.15  # the share that a block pays of its push if the block behind has paid for one
_ABSENT = 8.0
_GHOST = 6.0  # a block that one station saw, and that others must then have missed
_OVERDUE = 6.0

_OUT_OF_TURN = 5.0
_FROM = {"order": 0.0, "missing": 0.0, "rework": 4.9, "stranger": 6.0}
_RETURN, _RETURN_FURTHER, _RETURN_AT_MOST = 5.0, 3.0, 11.0
CORRECTED = 4.0  # an id tag changed while its station stayed occupied

_MISREAD, _MISREAD_AGAIN = 7.5, 2.0  # a station often repeats one wrong id for a block's whole stay
_STRAY, _STRAY_AGAIN, _STRAY_NO_READ = 10.0, 4.0, 5.0
_COINCIDENCE = 4.0  # on top, for each further station that gives the same wrong id
_MISFIT = 6.0  # on top, which makes such a report a stray
_BELATED = 5.0  # once for a block, since one report that came too soon makes all those between look late


class Costs:
    """Prices accounts of one line. `expected` is the set of slots that the line is known to report."""

    def __init__(
        self,
        track: Track,
        expected: int,
        earlier: Collection[str],
        unanswered: Collection[int],
        is_new: bool,
    ) -> None:
        """`earlier` holds the ids of the blocks that are ahead of every account's first.

        `unanswered` holds the numbers of the reports after which the next was overdue. A line `is_new` until
        it has shown an ordered block, and what is found on it meanwhile has lost no reports.
        """
        self._track, self._expected, self._earlier = track, expected, earlier
        self._unanswered, self._is_new = unanswered, is_new
        self._reports_once = track.stations == 1 or not expected >> 3
        # By the passages' identity. They are kept with their cost, so that no identity is used twice.
        self._own: dict[int, tuple[float, Passage]] = {}
        self._pairs: dict[tuple[int, int], tuple[float, Passage, Passage]] = {}

    def of(self, account: Account) -> float:
        return sum(self.by_passage(account)) + _strays(account.strays)

    def of_mishaps(self, account: Account) -> float:
        """Without the cost of being in no order, which a block that fits well has under any account."""
        return self.of(account) - _FROM["stranger"] * sum(
            each.origin == "stranger" for each in account.passages
        )

    def by_passage(self, account: Account) -> Iterator[float]:
        """What each passage adds, with any disorder between it and the one ahead."""
        passages, ahead = account.passages, None
        for index, place in enumerate(places_of(passages, self._track)):
            passage = passages[index]
            jumped = bool(passage.skipped) and has_jumped(passage, passages[:index], self._earlier)
            cost = self._own_cost(passage) + _OUT_OF_TURN * jumped
            if place.station > passage.station:
                cost += self._push(passage, place)
            if not passage.is_attested:
                cost += self._ghost(passage, place, jumped)
            if ahead and (clash := self.disorder(ahead, passage)):
                cost += clash + overtaking([ahead], passages[index + 1 : index + 3])
                cost += overtaking(passages[max(index - 3, 0) : index - 1], [passage])
            yield cost
            ahead = passage

    def disorder(self, ahead: Passage, behind: Passage) -> float:
        if (key := (id(ahead), id(behind))) not in self._pairs:
            self._pairs[key] = disorder(ahead, behind, self._track, is_new_line=self._is_new), ahead, behind
        return self._pairs[key][0]

    def _own_cost(self, passage: Passage) -> float:
        if id(passage) not in self._own:
            cost = _lost(self._holes(passage), self._expected) + _FROM[passage.origin] + _mishaps(passage)
            self._own[id(passage)] = cost, passage
        return self._own[id(passage)][0]

    def _holes(self, passage: Passage) -> int:
        """The expected reports that it has gone past. An operator's statement excuses those before it."""
        if self._is_new and passage.origin == "stranger":
            return 0
        trace = passage.trace
        passed = slots_before(trace.step) & ~slots_before(trace.stated_step + 1)
        return self._expected & passed & ~trace.slots

    def _push(self, passage: Passage, place: Place) -> float:
        pushed_to = slots_before(step_of(place.station, "entered") + 1)
        if place.spot < self._track.spot_of[place.station]:
            pushed_to &= ~(1 << slot_of(place.station, "entered"))
        missed = self._expected & pushed_to & ~slots_before(passage.trace.step + 1)
        cost = _PUSHED + _lost(missed, self._expected) if missed else _PUSHED_UNWATCHED
        return (_ABSENT if place.absent else cost) * (_IN_TRAIN if place.in_train else 1.0)

    def _ghost(self, passage: Passage, place: Place, jumped: bool) -> float:
        stations = self._track.stations
        is_done = stations > 1 and passage.trace.step >= step_of(stations, "finished")
        is_built_unseen = is_done and (jumped or bool(self._holes(passage)))
        is_overdue = (
            bool(passage.reports)
            and passage.reports[-1].number in self._unanswered
            and not self._reports_once
        )
        return _GHOST * (place.unseen + is_built_unseen) + _OVERDUE * is_overdue


def has_jumped(passage: Passage, ahead: Iterable[Passage], earlier: Collection[str] = ()) -> bool:
    """Whether a block that was planned before this one is not ahead of it."""
    ids = {other.block.id for other in ahead}
    return any(block not in ids and block not in earlier for block in passage.skipped)


@lru_cache(maxsize=4096)
def _lost(missed: int, expected: int) -> float:
    total = run = 0.0
    for slot in range(missed.bit_length()):
        if missed >> slot & 1:
            run = min(run + _LOST_NEXT, _LOST_AT_MOST) if run else LOST
        elif expected >> slot & 1:
            total, run = total + run, 0.0
    return total + run


def _mishaps(passage: Passage) -> float:
    trace = passage.trace
    cost = _BELATED * bool(trace.belated) + _by_reading(trace.misread, _MISREAD, _MISREAD_AGAIN)
    cost += sum(min(_RETURN + _RETURN_FURTHER * (back - 1), _RETURN_AT_MOST) for _, back in trace.returns)
    cost += _MISFIT * len(misfits(passage))
    if not (trace.fitting_stations or passage.statement):
        cost += _STRAY
    return cost


def misfits(passage: Passage) -> list[Report]:
    """Reports that do not name the block, and that its own reports of that station leave no room for."""
    held = passage.trace.reports

    def has_room(report: Report) -> bool:
        first = 3 * (report.station - 1)
        before = (held[slot] for slot in range(first, report.slot) if slot in held)
        after = (held[slot] for slot in range(report.slot + 1, first + 3) if slot in held)
        is_in_order = not any(map(report.precedes, before)) and not any(
            each.precedes(report) for each in after
        )
        return is_in_order and report.slot in held and held[report.slot].read == report.read

    return [
        report for report in passage.reports if not (passage.block.id in report.means or has_room(report))
    ]


def _strays(strays: tuple[Report, ...]) -> float:
    named = [report for report in strays if report.means]
    return _by_reading(named, _STRAY, _STRAY_AGAIN) + _STRAY_NO_READ * (len(strays) - len(named))


def _by_reading(reports: list[Report], first: float, again: float) -> float:
    """One station's repeats of one id are a single mistake, and cost less than as many separate ones."""
    if not reports:
        return 0.0
    readings = len({(report.station, report.read) for report in reports})
    coincidences = readings - len({report.read for report in reports})
    return first * readings + again * (len(reports) - readings) + _COINCIDENCE * coincidences


def disordered_pairs(account: Account, costs: Costs) -> list[int]:
    """The indexes of the passages whose order with a neighbour is contradicted."""
    pairs = enumerate(pairwise(account.passages))
    return sorted({each for index, pair in pairs if costs.disorder(*pair) for each in (index, index + 1)})
