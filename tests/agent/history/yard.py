"""Weeks of synthetic work on the seven stations, with planners, breakdowns and a slow station."""

import random

from agent.calendar import Timebase
from agent.messages.instants import format_instant
from agent.simulator.case import STATIONS, random_times, sampled_durations
from agent.simulator.plant import Plant
from tests.support.messages import START

SETTINGS = {
    "stations": STATIONS,
    "zone": "Asia/Seoul",
    "calendar": {"shifts": ["06:00-22:00"]},
    "goal": "insert_only",
    "max_evaluations": 100,
}
_LOT, _TAKT = 12, 400
_SLOW_STATION, _SLOWNESS = 5, 1.2


class Yard:
    """Minutes are working minutes. One report in a hundred is lost."""

    def __init__(self, rig, seed=1):
        self._rig, self._chance, self._plant = rig, random.Random(seed), Plant(STATIONS)
        self._timebase = Timebase(START, rig.settings.working_calendar())
        self._durations, self._repairs = {}, []

    def build(self, blocks):
        """Work until so many blocks are built. The line is then still busy."""
        plant, rig = self._plant, self._rig
        while len(plant.completed) < blocks:
            if len(rig.journal.state.waiting) < 4:
                self._order_a_lot()
            if plant.can_load and not rig.next["hold"]:
                self._report(plant.load(rig.next["block"], self._durations[rig.next["block"]]))
                self._meddle()
            for happening in plant.run_to(min([plant.next_finish(), *(end for end, _ in self._repairs)])):
                self._report(happening)
            for _, station in [repair for repair in self._repairs if repair[0] <= plant.minute]:
                rig.event(station, "up", time=self._time())
            self._repairs = [repair for repair in self._repairs if repair[0] > plant.minute]

    def _time(self, ahead=0):
        return format_instant(self._timebase.instant(self._plant.minute + ahead))

    def _block(self, due_in):
        name, times = f"H2041-{101 + len(self._durations)}", random_times(self._chance)
        self._durations[name] = sampled_durations(times, self._chance)
        self._durations[name][_SLOW_STATION - 1] *= _SLOWNESS
        return {"id": name, "times": times, "due": self._time(due_in)}

    def _order_a_lot(self):
        first = 2_500 + _TAKT * len(self._rig.journal.state.waiting)
        blocks = [self._block(first + 1.15 * _TAKT * n + self._chance.uniform(0, 1_800)) for n in range(_LOT)]
        self._rig.accept("orders/plan", blocks=blocks, keep_order=True, time=self._time(), by="ERP export")

    def _meddle(self):
        rig, chance, draw = self._rig, self._chance, self._chance.random()
        planner = {"time": self._time(), "by": "planner", "via": "command_line"}
        if draw < 0.1:
            rig.accept("orders/urgent", blocks=[self._block(3_300)], **planner)
        elif draw < 0.2:
            rig.accept(
                "commands/update", block=list(rig.journal.state.waiting)[-1], due=self._time(8_000), **planner
            )
        elif draw < 0.35 and not self._repairs:
            working = [
                (n, each) for n, each in enumerate(self._plant.occupants, 1) if each and not each.finished
            ]
            (station, occupant), minutes = chance.choice(working), chance.uniform(60, 400)
            occupant.done_at += minutes
            self._repairs.append((self._plant.minute + minutes, station))
            rig.event(station, "down", time=self._time())

    def _report(self, happening):
        if self._chance.random() > 0.01 or happening.station == 1:
            self._rig.event(*happening[1:], time=self._time())
