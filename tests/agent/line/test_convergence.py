"""A true line runs, and its events reach the agent repeated, dropped and out of order."""

import tempfile
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from agent.simulator.plant import Plant
from agent.store.codec import decode_state, encode_state
from agent.store.history import open_history
from tests.support.messages import block
from tests.support.rig import Rig

NAMES = [f"b{number}" for number in range(8)]
INDEX = st.integers(0, 1000)


class UnrulyLine(RuleBasedStateMachine):
    buffers = ()

    @initialize(stations=st.integers(1, 4))
    def start(self, stations):
        buffers = self.buffers[: stations - 1]
        self.directory = tempfile.TemporaryDirectory()
        self.rig = Rig(
            Path(self.directory.name), stations=stations, buffers=buffers, max_evaluations=50, drift=False
        )
        self.rig.order_plan(*(block(name, [10] * stations) for name in NAMES))
        self.plant, self.stations = Plant(stations, buffers), stations
        self.happened, self.in_transit, self.delivered = [], [], []

    def emit(self, happenings):
        self.happened += happenings
        self.in_transit += happenings

    def deliver(self, happening):
        assert self.rig.event(happening.station, happening.event, happening.block, happening.minute) is None
        self.delivered.append(happening)

    @precondition(lambda self: self.plant.can_load and len(self.plant.entered) < len(NAMES))
    @rule(
        jump=st.sampled_from([0, 0, 0, 1, 2]), durations=st.lists(st.integers(1, 30), min_size=4, max_size=4)
    )
    def load(self, jump, durations):
        left = [name for name in NAMES if name not in self.plant.entered]
        self.emit([self.plant.load(left[jump % len(left)], durations)])

    @precondition(lambda self: any(self.plant.occupants))
    @rule(steps=st.integers(1, 4))
    def work(self, steps):
        for _ in range(steps):
            if any(self.plant.occupants):
                self.emit(self.plant.run_to(self.plant.next_finish()))

    @precondition(lambda self: self.in_transit)
    @rule(picks=st.lists(INDEX, min_size=1, max_size=6))
    def deliver_in_any_order(self, picks):
        for pick in picks[: len(self.in_transit)]:
            self.deliver(self.in_transit.pop(pick % len(self.in_transit)))

    @precondition(lambda self: self.in_transit)
    @rule(pick=INDEX)
    def drop(self, pick):
        self.in_transit.pop(pick % len(self.in_transit))

    @precondition(lambda self: self.delivered)
    @rule()
    def resending_the_last_twenty_changes_nothing(self):
        before = encode_state(self.rig.journal.state)
        for happening in self.delivered[-20:]:
            self.deliver(happening)
        assert encode_state(self.rig.journal.state) == before

    @rule()
    def restart_and_snapshot_keep_the_state(self):
        before = self.rig.journal.state
        self.rig.restart()
        assert self.rig.journal.state == before == decode_state(encode_state(before))

    @invariant()
    def each_block_is_in_exactly_one_place(self):
        state = self.rig.state
        on_line = [each["id"] for each in state["forecast"] if each["station"]]
        missing = [each.block.id for each in self.rig.journal.state.tracker.vanished()]
        assert len(set(on_line + missing + state["waiting"])) + state["built"] == len(NAMES)
        reported = [{each.station for each in self.delivered if each.block == name} for name in NAMES]
        for name, stations in zip(NAMES, reported, strict=True):
            # One station's word may be a misread, so it need not take a block out of the plan.
            assert (
                name in state["waiting"]
                if not stations
                else len(stations) < 3 or name not in state["waiting"]
            )

    @invariant()
    def no_forecast_lies_in_the_past(self):
        situation = self.rig.engine.view.situation
        assert all(0 <= each.low <= each.likely <= each.high for each in situation.line.free_at)

    def teardown(self):
        if hasattr(self, "rig"):
            try:
                self.converges()
            finally:
                self.rig.close()
                self.directory.cleanup()

    def converges(self):
        """Whatever was lost, each block's first and newest events are enough to find the true line."""
        newest = {happening.block: happening for happening in self.happened}
        first = {happening.block: happening for happening in reversed(self.happened)}
        for happening in [*reversed(self.in_transit), *newest.values(), *first.values()]:
            self.deliver(happening)
        assert self.rig.occupants == [each and each.block for each in self.plant.occupants]
        assert self.rig.journal.state.tracker.buffered() == [
            [each.block for each in queue] for queue in self.plant.queues[1:]
        ]
        assert self.rig.state["built"] == len(self.plant.completed)
        with open_history(self.rig.settings.state_dir) as history:
            assert history.rebuild(until=float("inf")).state == self.rig.journal.state


class UnrulyBufferedLine(UnrulyLine):
    buffers = (2, 0, 1)


TestUnrulyLine, TestUnrulyBufferedLine = UnrulyLine.TestCase, UnrulyBufferedLine.TestCase
TestUnrulyLine.settings = TestUnrulyBufferedLine.settings = settings(max_examples=30, stateful_step_count=50)
