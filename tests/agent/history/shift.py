"""Two blocks on three stations, small enough to check by hand.

Minutes of work at     station 1                    station 2    station 3
A                      0-10                         10-40        40-50
B                      10-20, blocked until 40      40-70        70-80
"""

from tests.support.messages import block

TIMES = (10, 30, 10)
EVENTS = [
    (0, 1, "entered", "A"),
    *((10, 1, "finished", "A"), (10, 1, "left", "A"), (10, 2, "entered", "A"), (10, 1, "entered", "B")),
    (20, 1, "finished", "B"),
    *((40, 2, "finished", "A"), (40, 2, "left", "A"), (40, 3, "entered", "A")),
    *((40, 1, "left", "B"), (40, 2, "entered", "B")),
    *((50, 3, "finished", "A"), (50, 3, "left", "A")),
    *((70, 2, "finished", "B"), (70, 2, "left", "B"), (70, 3, "entered", "B")),
    *((80, 3, "finished", "B"), (80, 3, "left", "B")),
]
# Working, blocked, idle, down and unknown minutes of each station.
TRUTH = [(20, 20, 40, 0, 0), (60, 0, 20, 0, 0), (20, 0, 60, 0, 0)]


def order(rig):
    """A is on time to the minute, and B five minutes late."""
    rig.order_plan(block("A", TIMES, due=50), block("B", TIMES, due=75))


def play(rig, events=EVENTS, until=float("inf")):
    for minute, station, event, block_id in events:
        if minute < until:
            assert rig.event(station, event, block_id, minute) is None


def build(rig, block_id, start, stations=3):
    """One block down an empty line, ten minutes at each station."""
    for station in range(1, stations + 1):
        for event, minute in ("entered", -10), ("finished", 0), ("left", 0):
            rig.event(station, event, block_id, start + 10 * station + minute)
