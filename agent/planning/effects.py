"""What an entry would do to the plan. It is tried on a copy of the line's state, on a worker thread."""

import pickle
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from agent.line.apply import apply_record
from agent.line.entries import BlockSpec, ChangeUndone, Record
from agent.line.forecast import OnLine
from agent.line.state import LineState
from agent.messages.effects import Effect, Shift, Shifts, Standing, Totals
from agent.messages.risk import is_at_risk
from agent.planning.retiming import settled_sequence
from agent.planning.search import search
from agent.planning.situation import Situation, capture
from agent.planning.trigger import is_due, needs_search
from agent.settings import Settings
from line_model import BlockTimes, Triangle, timetable
from line_model.risk.forecast import Outlook

_MOST_LISTED = 100

_Standings = Mapping[str, Standing]


class Trial:
    """Made on the engine's thread, where it only takes the copy. All else is left to `effect`."""

    def __init__(self, state: LineState, record: Record, settings: Settings) -> None:
        # Blocks and references never change, so they are shared. Pickling is a quick way to copy the rest.
        self._shared = dict(state.waiting), dict(state.first_references), state.plan_payload
        self._rest = pickle.dumps(replace(state, waiting={}, first_references={}, plan_payload=None))
        self._record, self._settings = record, settings

    def effect(self, seconds: float, cancel: threading.Event) -> Effect:
        state: LineState = pickle.loads(self._rest)
        state.waiting, state.first_references, state.plan_payload = self._shared
        present = self._capture(state)
        before = _standings(present, present.present_times, present.present_outlooks)
        apply_record(state, self._record)
        supposed = self._capture(state)
        sequence = self._sequence(state, supposed, seconds, cancel)
        times = timetable(supposed.problem, sequence)
        after = _standings(supposed, times, supposed.outlooks_for(sequence))

        named = {
            block for change in state.pending if change not in present.pending for block in change.blocks
        }
        if isinstance(self._record.entry, ChangeUndone):
            named.update(self._record.entry.affected)
        first = next((each.block.id for each in supposed.line.blocks if each.station == 1), None)
        return Effect(
            before=_totals(before),
            after=_totals(after),
            **_groups(before, after, named),
            searched=needs_search(state),
            others_pending=sum(change in state.pending for change in present.pending),
            waits_for=first if state.pending and not is_due(state) else None,
        )

    def _capture(self, state: LineState) -> Situation:
        return capture(state, self._settings, self._settings.working_calendar(), self._record.now)

    def _sequence(
        self, state: LineState, supposed: Situation, seconds: float, cancel: threading.Event
    ) -> Sequence[str]:
        if needs_search(state):
            return search(supposed, self._settings, seconds, cancel, threads=1).plan.sequence
        return settled_sequence(supposed.problem, tuple(state.waiting), state.chosen)


def _standings(
    situation: Situation, times: Sequence[BlockTimes], outlooks: Mapping[str, Outlook]
) -> _Standings:
    instant = situation.timebase.instant

    def standing(block: BlockSpec, done: Triangle, place: OnLine | tuple[int, float]) -> Standing:
        """A waiting block's `place` is its position and its load time."""
        on_line, (position, load) = (place, (None, None)) if isinstance(place, OnLine) else (None, place)
        chance = outlooks[block.id].on_time_chance
        return Standing(
            position=position,
            station=on_line.station if on_line else None,
            in_buffer=bool(on_line and on_line.in_buffer),
            load=load,
            done=instant(done.likely),
            due=block.due.wanted_by if block.due else None,
            late_by=situation.late_by(block, done),
            chance=chance,
            at_risk=is_at_risk(chance, block.urgent),
            urgent=block.urgent,
            pinned=block.pin is not None,
        )

    standings = {each.block.id: standing(each.block, each.leaves[-1], each) for each in situation.line.blocks}
    for position, row in enumerate(times, 1):
        load = instant(row.starts[0].likely, starting=True)
        standings[row.id] = standing(situation.waiting[row.id], row.completion, (position, load))
    return standings


def _totals(standings: _Standings) -> Totals:
    return Totals(
        done=max((each.done for each in standings.values()), default=None),
        late=sum(each.late_by > 0 for each in standings.values()),
        at_risk=sum(each.at_risk for each in standings.values()),
    )


def _groups(before: _Standings, after: _Standings, named: set[str]) -> dict[str, Shifts]:
    """Each block goes into the first group whose test it meets."""
    stays = before.keys() & after.keys()
    old_ranks, new_ranks = _ranks(before, stays - named), _ranks(after, stays - named)
    tests: dict[str, Callable[[str], bool]] = {
        "subjects": lambda block: (
            block in named or block not in stays or _has_gone(before[block], after[block])
        ),
        "newly_late": lambda block: after[block].late_by > 0 >= before[block].late_by,
        "no_longer_late": lambda block: before[block].late_by > 0 >= after[block].late_by,
        "newly_at_risk": lambda block: after[block].at_risk > before[block].at_risk,
        "moved": lambda block: old_ranks.get(block) != new_ranks.get(block),
    }
    groups: dict[str, list[str]] = {name: [] for name in tests}
    for block in {**after, **before}:
        if name := next((name for name, test in tests.items() if test(block)), None):
            groups[name].append(block)
    return {name: _shifts(blocks, before, after) for name, blocks in groups.items()}


def _has_gone(before: Standing, after: Standing) -> bool:
    return (before.station, before.in_buffer) != (after.station, after.in_buffer)


def _ranks(standings: _Standings, among: Iterable[str]) -> dict[str, int]:
    """A block that only makes way for a named one has not been moved."""
    waiting = sorted((position, block) for block in among if (position := standings[block].position))
    return {block: rank for rank, (_, block) in enumerate(waiting)}


def _shifts(blocks: Sequence[str], before: _Standings, after: _Standings) -> Shifts:
    first = (Shift(id=each, before=before.get(each), after=after.get(each)) for each in blocks[:_MOST_LISTED])
    return Shifts(count=len(blocks), first=tuple(first))
