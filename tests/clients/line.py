"""A simulated line of seven stations, whose PLC knows only what the client under test tells it."""

import math
import random

from agent.simulator.plant import Plant
from tests.support.messages import at, block
from tests.support.probe import wait_until

STATIONS = 7
PLANNED = [f"H1-{number}" for number in range(101, 113)]
URGENT = "U-7"


class Line:
    """`offer` gives the block and the version that the PLC may load, or None. `report` takes happenings.

    Simulated time stands still while the PLC waits.
    """

    def __init__(self, planner, offer, report):
        self.planner, self._offer, self._report = planner, offer, report
        self.plant, self.loads = Plant(STATIONS), []
        chance = random.Random(17)
        self._times = {name: [chance.randint(40, 70) for _ in range(STATIONS)] for name in [*PLANNED, URGENT]}

    def order_plan(self):
        blocks = [block(name, self._times[name]) for name in PLANNED]
        self._order("plan", blocks=blocks, keep_order=True)

    def order_urgent(self):
        """It is due so soon that it has to jump the queue. A real PLC has hours to hear of the hold."""
        self._order("urgent", blocks=[block(URGENT, self._times[URGENT], due=self.plant.minute + 450)])
        wait_until(lambda: self._offer() is None, "the hold")

    def _order(self, kind, **fields):
        reply = self.planner.request(f"orders/{kind}", {"id": kind, "time": at(self.plant.minute), **fields})
        assert reply["status"] == "accepted", reply

    def load(self, count):
        """Load that many blocks, and wait until the block after the last of them is on offer."""
        for _ in range(count):
            self.empty_station_1()
            name, version = self._await_offer()
            self.loads.append((name, version))
            self._report([self.plant.load(name, self._times[name])])
        if len(self.loads) < len(PLANNED):
            self._await_offer()

    def _await_offer(self):
        """It must be what the agent has published as next."""
        name, version = wait_until(self._new_offer, f"a block to load after {self.plant.entered}")
        published = {"block": name, "version": version, "hold": False, "ready": True}
        self.planner.latest("next", lambda upcoming: published.items() <= upcoming.items())
        return name, version

    def _new_offer(self):
        """The PLC remembers only the block that it loaded last, so a block named twice is loaded twice."""
        offer = self._offer()
        return offer if offer and offer[0] not in self.plant.entered[-1:] else None

    def empty_station_1(self):
        while not self.plant.can_load:
            self._step()

    def work(self, minutes):
        until = self.plant.minute + minutes + 0.5
        while self.plant.minute < until:
            self._report(self.plant.run_to(min(until, self.plant.next_finish())))

    def finish(self):
        self.load(len(self._times) - len(self.loads))
        while self.plant.next_finish() < math.inf:
            self._step()

    def _step(self):
        self._report(self.plant.run_to(self.plant.next_finish()))

    def check(self):
        """Every block was built once, in the order of the plan in force, and the agent knows it."""
        state = self.planner.latest(
            "state", lambda now: now["built"] == len(self._times) and not now["doubts"]
        )
        assert (state["waiting"], {station["block"] for station in state["stations"]}) == ([], {None})
        assert sorted(self.plant.entered) == sorted(self._times)
        assert list(self.plant.completed) == self.plant.entered
        plans = {plan["version"]: plan for plan in self.planner.all("plan")}
        assert [plan["reason"] for plan in plans.values()] == ["plan", "urgent_order"]
        before = [name for name, version in self.loads if version == 1]
        assert self.plant.entered == [*plans[1]["sequence"][: len(before)], *plans[2]["sequence"]]
        assert plans[2]["sequence"][0] == URGENT
