"""A yard changes its line, and keeps its store."""

import json

import pytest

from agent.cli.main import main
from agent.errors import InputError
from agent.settings import Settings
from agent.store.history import open_history
from tests.support.messages import at, block

NAMES = [f"station_{number}" for number in range(1, 5)]


@pytest.fixture
def busy(floor):
    """B1 is built. B2 is on station 4, B3 has finished on station 2, and station 3 is down."""
    floor.carry("B1", 1).carry("B2", 1, 4).carry("B3", 1, 2).tell("2 finished B3")
    floor.rig.event(3, "down", minute=floor.minute, repair=500)
    return floor


def rebuild(floor, **changes):
    rig = floor.rig
    rig.settings = Settings(**rig.settings.model_dump(exclude_unset=True) | changes)
    rig.restart()


def conditions(floor):
    return [station["state"] for station in floor.rig.state["stations"]]


@pytest.mark.parametrize(
    ("place", "stations"), [(0, "- - B3 - B2"), (1, "- - B3 - B2"), (3, "- B3 - - B2"), (4, "- B3 - B2 -")]
)
def test_every_block_stays_where_it_is_when_a_station_is_added(busy, place, stations):
    before = conditions(busy)
    rebuild(busy, stations=[*NAMES[:place], "paint", *NAMES[place:]])
    assert (busy.picture, busy.doubts) == (f"{stations} | B4 B5 B6 | 1", [])
    assert conditions(busy) == [*before[:place], "idle", *before[place:]]
    plan = busy.rig.plan
    assert (plan["version"], plan["reference_version"], len(plan["blocks"][0]["starts"])) == (2, 1, 5)
    assert busy.rig.journal.state.waiting["B4"].times[place].high == 0


def test_the_longer_line_runs_on_and_the_plan_says_which_times_it_lacks(busy):
    rebuild(busy, stations=[*NAMES[:2], "paint", *NAMES[2:]], reference="first")
    assert busy.rig.plan["explanation"]["notes"] == [
        "The new station paint has no time for B4, B5, B6, so dates may be too early."
    ]
    busy.tell("5 left B2", "3 entered B3", "4 entered B3", "5 entered B3", "5 left B3", "1 entered B4")
    assert (busy.picture, busy.doubts) == ("B4 - - - - | B5 B6 | 3", [])
    assert "the line has 5 stations" in busy.rig.refuse("orders/plan", blocks=[block("N", (10,) * 4)])
    blocks = [block(name, (10,) * 5) for name in ("B5", "B6", "N")]
    busy.rig.accept("orders/plan", blocks=blocks, replace=True, time=at(busy.minute))
    assert busy.tell("2 entered B4").rig.plan["explanation"]["notes"] == []


def test_the_journal_replays_across_changes_of_the_line(busy, capsys, monkeypatch):
    monkeypatch.setattr("agent.observe.logs.configure_logging", lambda level: None)  # it is for good
    minute, directory = busy.minute, busy.rig.settings.state_dir
    busy.wait(10)
    rebuild(busy, stations=5, buffers=[1, 0, 0, 0])
    busy.tell("1 entered B4", "1 left B4")
    rebuild(busy, stations=["cut", *NAMES, "station_5"], buffers=[0, 1, 0, 0, 0])
    assert busy.rig.state["buffers"] == [{"after": 2, "places": 1, "blocks": ["B4"]}]
    with open_history(directory) as history:
        assert history.rebuild(until=float("inf")).state == busy.rig.journal.state
    capsys.readouterr()
    assert main(["replay", "--state-dir", str(directory), "--at", at(minute)]) == 0
    stations = json.loads(capsys.readouterr().out)["stations"]
    assert [(each["name"], each["block"]) for each in stations] == list(
        zip(NAMES, [None, "B3", None, "B2"], strict=True)
    )


def test_a_new_buffer_takes_no_block_off_its_station(floor):
    floor.tell("1 entered B1", "1 left B1", "1 entered B2")
    rebuild(floor, buffers=[1, 0, 0])
    assert floor.tell("1 left B2").picture == "- B1 - - | B3 B4 B5 B6 | 0"
    assert (floor.rig.state["buffers"][0]["blocks"], floor.rig.plan["version"]) == (["B2"], 2)


def test_a_buffer_can_go_only_once_it_is_empty(make_floor):
    floor = make_floor(buffers=[1, 0, 0]).carry("B1", 1, 2).tell("1 entered B2", "1 left B2")
    with pytest.raises(InputError, match="0 places after station 1, but the blocks there are B2"):
        rebuild(floor, buffers=[])
    rebuild(floor, buffers=[1, 0, 0])
    floor.tell("3 entered B1", "2 entered B2")
    rebuild(floor, buffers=[])
    assert (floor.picture, floor.rig.state["buffers"]) == ("- B2 B1 - | B3 B4 B5 B6 | 0", [])


@pytest.mark.parametrize("names", [["a", *NAMES[1:], "paint"], [*NAMES[::-1], "paint"]])
def test_stations_are_not_added_by_guesswork(busy, names):
    with pytest.raises(InputError, match="keep those names in their order"):
        rebuild(busy, stations=names)
    rebuild(busy, stations=4)
    assert busy.picture == "- B3 - B2 | B4 B5 B6 | 1"


def test_a_doubt_about_a_missing_block_outlives_a_new_station(floor):
    floor.carry("B1", 1).carry("B2", 1, 2).carry("B3", 1)
    assert floor.doubts == [("missing", "B2")]
    rebuild(floor, stations=5)
    floor.run(floor.rig.state["doubts"][0]["command"])
    assert (floor.picture, floor.doubts) == ("- - - - - | B2 B4 B5 B6 | 2", [])
