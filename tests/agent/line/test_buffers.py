"""Four stations, with two places after station 1 and one after station 3."""

import random

import pytest

from agent.simulator.plant import Plant
from tests.support.messages import at, block, minute_of


@pytest.fixture
def floor(make_floor):
    return make_floor(buffers=[2, 0, 1])


@pytest.fixture
def queue(floor):
    """B1 is on station 2, B2 and B3 are in the buffer before it, and B4 is on station 1."""
    floor.tell("1 entered B1", "1 left B1", "2 entered B1")
    return floor.tell("1 entered B2", "1 left B2", "1 entered B3", "1 left B3", "1 entered B4")


def buffered(floor):
    return [buffer["blocks"] for buffer in floor.rig.state["buffers"]]


def test_blocks_queue_in_a_buffer_without_pushing_the_one_ahead(queue):
    state = queue.rig.state
    assert (queue.picture, queue.doubts) == ("B4 B1 - - | B5 B6 | 0", [])
    assert state["buffers"] == [
        {"after": 1, "places": 2, "blocks": ["B2", "B3"]},
        {"after": 3, "places": 1, "blocks": []},
    ]
    assert [(each["id"], each["station"], each["in_buffer"]) for each in state["forecast"][:5]] == [
        ("B1", 2, False),
        ("B2", 2, True),
        ("B3", 2, True),
        ("B4", 1, False),
        ("B5", None, False),
    ]


def test_a_block_stays_in_the_buffer_until_its_station_reports_it(queue):
    queue.tell("2 left B1", "3 entered B1")
    assert (queue.picture, buffered(queue)) == ("B4 - B1 - | B5 B6 | 0", [["B2", "B3"], []])
    queue.tell("2 entered B2")
    assert (queue.picture, buffered(queue)) == ("B4 B2 B1 - | B5 B6 | 0", [["B3"], []])


def test_a_block_that_enters_a_full_buffer_shows_that_moves_were_lost(queue):
    queue.tell("1 left B4")
    assert (queue.picture, buffered(queue)) == ("- B2 B1 - | B5 B6 | 0", [["B3", "B4"], []])


@pytest.mark.parametrize("read", ["NOREAD", "B3", "B6"])
def test_a_bad_read_behind_a_buffer_is_the_block_at_its_front(queue, read):
    queue.tell("2 left B1", "3 entered B1", f"2 entered {read}", "2 finished B2")
    assert (queue.picture, buffered(queue)) == ("B4 B2 B1 - | B5 B6 | 0", [["B3"], []])


def test_the_plan_comes_when_the_newest_block_leaves_station_1_for_the_buffer(floor):
    floor.tell("1 entered B1", "1 left B1", "2 entered B1", "1 entered B2")
    floor.rig.order_urgent(block("U", (10,) * 4, due=0), minute=floor.minute)
    assert floor.tell("1 finished B2").rig.next["hold"]
    floor.tell("1 left B2")
    assert (floor.rig.next["hold"], floor.rig.next["block"], buffered(floor)[0]) == (False, "U", ["B2"])


@pytest.mark.parametrize("first", [("1 finished B1",), ("1 entered B1", "1 finished B1", "2 entered B1")])
def test_where_no_exit_is_reported_a_finished_block_goes_into_the_buffer(floor, first):
    floor.tell(*first, "1 finished B2", "1 finished B3", "1 finished B4")
    assert (floor.picture, buffered(floor)) == ("B4 B1 - - | B5 B6 | 0", [["B2", "B3"], []])


def test_time_in_a_buffer_is_not_work(floor):
    floor.tell("1 entered B1", "1 left B1", "2 entered B1", "1 entered B2", "1 left B2")
    floor.tell("2 left B1", "3 entered B1", "3 left B1", "4 entered B1", "4 left B1", "2 entered B2")
    assert minute_of(floor.rig.state["forecast"][0]["completion_time"]) == floor.minute + 30


def test_a_long_wait_in_a_buffer_is_no_doubt_but_a_station_that_takes_nothing_is(queue):
    queue.rig.event(2, "down", minute=queue.minute, repair=1000)
    queue.wait(900)
    assert queue.doubts == []
    queue.rig.event(2, "up", minute=queue.minute)
    queue.carry("B1", 3).wait(200)
    assert [doubt["text"][:56] for doubt in queue.rig.state["doubts"]] == [
        "Block B2 has been in the buffer before station 2 for far"
    ]
    queue.run(queue.rig.state["doubts"][0]["command"])
    assert (queue.doubts, buffered(queue)) == ([], [["B2", "B3"], []])


@pytest.mark.parametrize("seed", range(8))
def test_with_exact_times_every_forecast_is_what_the_line_then_does(make_rig, seed):
    chance = random.Random(seed)
    buffers = [chance.choice([0, 1, 2, 50]) for _ in range(3)]
    times = {f"B{number}": [chance.randint(1, 40) for _ in range(4)] for number in range(10)}
    rig, plant = make_rig(stations=4, buffers=buffers, drift=False, goal="paper"), Plant(4, buffers)
    rig.order_plan(*(block(name, each) for name, each in times.items()))
    forecasts = {(each["id"], minute_of(each["completion_time"])) for each in rig.plan["blocks"]}
    while len(plant.completed) < len(times):
        happenings = plant.run_to(plant.next_finish()) if plant.entered else []
        if plant.can_load and len(plant.entered) < len(times):
            happenings.append(plant.load(name := f"B{len(plant.entered)}", times[name]))
        for minute, *event in happenings:
            rig.event(*event, minute)
        forecasts |= {(each["id"], minute_of(each["completion_time"])) for each in rig.state["forecast"]}
    assert forecasts == set(plant.completed.items())


@pytest.mark.parametrize(
    ("stations", "picture", "buffers"),
    [
        (("B4", "B1", None, None), "B4 B1 - - | B5 B6 | 0", [["B2", "B3"], []]),
        ((None, "B2", "B1", None), "- B2 B1 - | B5 B6 | 0", [["B3", "B4"], []]),
        ((None, "B4", "B3", "B1"), "- B4 B3 B1 | B5 B6 | 0", [[], ["B2"]]),
        ((None, "B1", None, None), "- B1 - - | B4 B5 B6 | 0", [["B2", "B3"], []]),
        (("B6", "B5", None, None), "B6 B5 - - |  | 4", [[], []]),
        (("B4", "X", None, None), "B4 X - - | B5 B6 | 1", [["B2", "B3"], []]),
        ((None, None, None, None), "- - - - | B5 B6 | 4", [[], []]),
    ],
)
def test_a_sync_of_the_stations_alone_keeps_what_can_only_be_in_a_buffer(queue, stations, picture, buffers):
    queue.sync(*stations)
    assert (queue.picture, buffered(queue)) == (picture, buffers)


def test_a_sync_can_state_a_buffer_and_the_line_goes_on_from_it(queue):
    queue.run("panelline sync - B3 B2 - --in-buffer 1=B5,B4 --in-buffer 3=B1")
    assert (queue.picture, buffered(queue)) == ("- B3 B2 - | B6 | 0", [["B5", "B4"], ["B1"]])
    queue.carry("B1", 4).tell("3 left B2", "3 entered B3", "2 entered B5", "4 entered B2")
    assert (queue.picture, buffered(queue), queue.doubts) == ("- B5 B3 B2 | B6 | 1", [["B4"], []], [])


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"buffers": [[]]}, "buffers: 1 given, but 3 stations can have a buffer after them"),
        ({"buffers": [[], ["B2"], []]}, "buffers: 1 given after station 2, but there are 0 places"),
        ({"buffers": [["B1"], [], []]}, "buffers: block 'B1' is in more than one place"),
        ({"buffers": [["B2"], [], []], "built": ["B2"]}, "built: block 'B2' is also in a buffer"),
        ({"buffers": [["B2"], [], []], "finished": ["B2"]}, "finished: block 'B2' is on no station"),
    ],
)
def test_a_sync_that_cannot_be_true_of_the_buffers_is_refused(queue, fields, error):
    stations = ["B4", "B1", None, None]
    assert queue.rig.refuse("commands/sync", stations=stations, time=at(queue.minute), **fields) == error


def test_a_buffer_can_hold_more_blocks_than_the_agent_remembers_built(make_floor):
    names = [f"B{number}" for number in range(90)]
    floor = make_floor(names, buffers=[1000, 0, 0], drift=False)
    floor.tell("1 entered B0", "1 left B0", "2 entered B0").rig.event(2, "down", minute=15, repair=5000)
    floor.tell(*(f"1 {event} {name}" for name in names[1:] for event in ("entered", "left")))
    floor.rig.restart()
    assert (floor.picture, buffered(floor), floor.doubts) == ("- B0 - - |  | 0", [names[1:]], [])
