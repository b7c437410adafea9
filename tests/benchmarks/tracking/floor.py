"""One month on the shop floor. Nothing here uses the agent's idea of where blocks are."""

import json
import math
import random
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.doubts import doubts_of
from agent.simulator.case import STATIONS, order_blocks, random_times, sampled_durations
from agent.simulator.plant import Plant
from line_model import Block
from tests.benchmarks.tracking.reporting import Reporter
from tests.support.messages import START
from tests.support.rig import Rig

CALENDAR = {"shifts": ["06:00-22:00"]}
TICK_MINUTES = 30
STALL_MINUTES = 2 * 16 * 60  # two working days with an empty line and work to do
REST_MINUTES = 16 * 60  # the agent is looked at one working day after the last block


class Result(NamedTuple):
    stalled: bool
    ends_right: bool
    """Every block was built once, and the agent counts just those, with nothing waiting or on the line."""
    doubts_raised: int
    doubts_left: int
    idle_minutes: float
    """For how long station 1 stood empty while a block could have been loaded."""
    wrong_share: float
    """The share of moments at which the agent had some block in another place than it was."""


class Month:
    """Planned blocks, three urgent orders and four reported breakdowns. Minutes are working minutes."""

    def __init__(self, directory, seed, noise, style="all events", clocks="right", blocks=48, buffers=()):
        chance = self._chance = random.Random(seed)
        settings = {"clock": "wall", "calendar": CALENDAR, "goal": "paper", "max_evaluations": 200}
        self._rig = Rig(directory, stations=STATIONS, buffers=buffers, **settings)
        self._timebase = Timebase(START, self._rig.settings.working_calendar())
        self._reporter = Reporter(random.Random(f"noise {seed}"), STATIONS, START, noise, style, clocks)
        self._plant, self._durations, self._doubts = Plant(STATIONS, buffers), {}, set()
        self._is_loading_unreported = style == "finishes"
        self._idle_minutes, self._is_wrong = 0.0, []
        self._news = [(0.0, self._order, "plan", blocks)]
        self._news += [(chance.uniform(0, 300 * blocks), self._order, "urgent", size) for size in (1, 2, 3)]
        self._news += [(chance.uniform(0, 400 * blocks), self._break_down) for _ in range(4)]

    def play(self):
        try:
            stalled = not self._run()
            self._pass_time(self._plant.minute + REST_MINUTES)
            state, built = self._rig.state, len(self._plant.completed)
            is_empty = not (state["waiting"] or any(station["block"] for station in state["stations"]))
            ends_right = not stalled and is_empty and state["built"] == built == len(self._plant.entered)
            wrong_share = sum(self._is_wrong) / len(self._is_wrong)
            return Result(
                stalled, ends_right, len(self._doubts), len(state["doubts"]), self._idle_minutes, wrong_share
            )
        finally:
            self._rig.close()

    def _run(self):
        """False if the line stalls."""
        plant, empty_since = self._plant, 0.0
        while self._news or len(plant.completed) < len(self._durations):
            self._load_if_told()
            is_kept_waiting = plant.can_load and len(plant.entered) < len(self._durations)
            if any(plant.occupants) or not is_kept_waiting:
                empty_since = plant.minute
            elif plant.minute - empty_since > STALL_MINUTES:
                return False
            self._news.sort(key=lambda item: item[0])
            news_at = self._news[0][0] if self._news else math.inf
            minute = min(
                plant.next_finish(), news_at, plant.minute + TICK_MINUTES if is_kept_waiting else math.inf
            )
            self._idle_minutes += (minute - plant.minute) * is_kept_waiting
            self._look()
            self._pass_time(minute)
            if minute == news_at:
                _, tell, *arguments = self._news.pop(0)
                tell(*arguments)
            for happening in plant.run_to(minute):
                self._report(happening)
        return True

    def _load_if_told(self):
        told = json.loads(self._rig.published["next"][-1])
        if (
            self._plant.can_load
            and told["ready"]
            and not told["hold"]
            and told["block"] not in self._plant.entered
        ):
            self._report(self._plant.load(told["block"], self._durations[told["block"]]))

    def _pass_time(self, minute):
        self._plant.minute, self._rig.wall = minute, self._timebase.instant(minute)
        self._rig.engine.process([])
        self._note_doubts()

    def _report(self, happening):
        for message in self._reporter.messages(*happening[1:], self._rig.wall, list(self._durations)):
            assert self._rig.deliver(*message) is None
            self._note_doubts()

    def _order(self, kind, size):
        first = len(self._durations)
        blocks = [Block(f"B{first + number}", random_times(self._chance)) for number in range(size)]
        self._durations |= {block.id: sampled_durations(block.times, self._chance) for block in blocks}
        self._rig.accept(f"orders/{kind}", blocks=order_blocks(blocks, START), keep_order=True)

    def _break_down(self):
        working = [(n, each) for n, each in enumerate(self._plant.occupants, 1) if each and not each.finished]
        if working:
            (station, occupant), repair = self._chance.choice(working), self._chance.uniform(60, 480)
            minutes = repair * self._chance.uniform(0.6, 1.8)
            occupant.done_at += minutes
            self._tell(station, event="down", repair=[0.6 * repair, repair, 1.8 * repair])
            self._news.append((self._plant.minute + minutes, lambda: self._tell(station, event="up")))

    def _tell(self, station, **payload):
        assert self._rig.deliver(*self._reporter.message(station, self._rig.wall, **payload)) is None

    def _note_doubts(self):
        timebase = Timebase(self._rig.wall, self._timebase.calendar)
        self._doubts |= {(each.cause, each.block) for each in doubts_of(self._rig.journal.state, timebase)}

    def _look(self):
        positions, plant = self._rig.journal.state.tracker.positions(), self._plant
        believed = {each.passage.block.id: (each.station, each.in_buffer) for each in positions}
        true = {each.block: (number, False) for number, each in enumerate(plant.occupants, 1) if each}
        true |= {each.block: (number, True) for number, queue in enumerate(plant.queues, 1) for each in queue}
        if self._is_loading_unreported and (newest := self._plant.occupants[0]) and not newest.finished:
            del true[newest.block]
        self._is_wrong.append(believed != true)
