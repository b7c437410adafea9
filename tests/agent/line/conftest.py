import shlex

import pytest

from agent.cli import command
from agent.cli.main import build_parser
from tests.support.messages import at, block


class Floor:
    """Four stations, with B1 to B6 ordered. Events are written as in `2 entered B1`, five minutes apart."""

    def __init__(self, rig, blocks):
        self.rig, self.minute, self.sent = rig, 0, []
        rig.order_plan(*(block(name, (10,) * 4) for name in blocks))

    def tell(self, *events):
        for text in events:
            station, event, name = text.split()
            self.minute += 5
            self.sent.append((station, event, name, self.minute))
            self.rig.wall += 300
            assert self.rig.event(*self.sent[-1]) is None
        return self

    def carry(self, name, first, last=5):
        """The block enters these stations. A fifth means that it leaves the fourth."""
        return self.tell(
            *(f"{n} entered {name}" if n < 5 else f"4 left {name}" for n in range(first, last + 1))
        )

    def wait(self, minutes):
        """Time passes with no news of any block."""
        self.minute += minutes
        self.rig.event(4, "up", minute=self.minute)

    def sync(self, *stations, **fields):
        self.rig.accept("commands/sync", stations=stations, time=at(self.minute), **fields)

    def run(self, line):
        """Send the request that this command line would."""
        program, *words = shlex.split(line)
        assert program == "panelline"
        args = build_parser(words[0]).parse_args(words)
        self.rig.accept(f"commands/{words[0]}", **command.payload_of(args))

    @property
    def picture(self):
        """The stations, the waiting blocks by id, and the number built, as in `B2 - B1 - | B3 B4 | 0`."""
        state = self.rig.state
        stations = " ".join(station["block"] or "-" for station in state["stations"])
        return f"{stations} | {' '.join(sorted(state['waiting']))} | {state['built']}"

    @property
    def doubts(self):
        return [(doubt["kind"], doubt["block"]) for doubt in self.rig.state["doubts"]]


@pytest.fixture
def make_floor(make_rig):
    def make(blocks=("B1", "B2", "B3", "B4", "B5", "B6"), **settings):
        return Floor(make_rig(stations=4, **settings), blocks)

    return make


@pytest.fixture
def floor(make_floor):
    return make_floor()
