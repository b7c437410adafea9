"""Tags that blink, restart, are corrected or have their clock set back, through the engine."""

import pytest

from tests.agent.gateway.bench import BITS, kepware_gateway, reading
from tests.support.messages import START, block

FULL = ["B4", "B3", "B2", "B1"]
timed_or_not = pytest.mark.parametrize("timed", [True, False], ids=["timed", "untimed"])


class TaggedLine:
    """Four stations, with B1 to B6 ordered. B1, B2 and B3 have come as far as stations 4, 3 and 2."""

    def __init__(self, make_rig, timed=True, tags=BITS, **gateway):
        self.rig = make_rig(stations=4, clock="wall", gateways=[kepware_gateway(tags) | gateway])
        self.rig.order_plan(*(block(f"B{number}", (10,) * 4) for number in range(1, 7)))
        self.timed, self.clock_error = timed, 0
        for beat in range(1, 5):
            for station in range(beat, 0, -1):
                name = f"B{beat - station + 1}"
                self.send(60, **({f"id{station}": name, f"occ{station}": True} if name != "B4" else {}))
                if station > 1:
                    self.send(1, **{f"id{station - 1}": 0, f"occ{station - 1}": False})

    def send(self, seconds_later, **values):
        self.rig.wall += seconds_later
        minute = (self.rig.wall + self.clock_error - START) / 60 if self.timed else None
        self.rig.deliver(
            "plc", {"values": [reading(*each, minute) for each in values.items()]}, absolute=True
        )
        return self

    @property
    def picture(self):
        state = self.rig.state
        return self.rig.occupants, sorted(state["waiting"]), state["built"], state["doubts"]


@timed_or_not
@pytest.mark.parametrize("wrong", ["B6", "B5", "X"])
def test_an_id_that_changes_while_the_station_stays_occupied_is_a_correction(make_rig, wrong, timed):
    line = TaggedLine(make_rig, timed).send(60, id1=wrong, occ1=True).send(5, id1="B4")
    assert line.picture == (FULL, ["B5", "B6"], 0, [])
    assert line.rig.next == {"version": 1, "block": "B5", "hold": False, "ready": True}


def test_so_it_is_when_the_wrong_id_was_the_one_expected(make_rig):
    line = TaggedLine(make_rig).send(60, id1="B4", occ1=True).send(5, id1="B6")
    assert line.picture[:3] == (["B6", "B3", "B2", "B1"], ["B4", "B5"], 0)


def test_it_is_a_move_if_the_next_station_has_the_old_block(make_rig):
    line = TaggedLine(make_rig).send(60, id1="B4", occ1=True)
    line.send(600, id4="B2", id3="B3", id2="B4", id1="B5")
    assert line.picture == (["B5", "B4", "B3", "B2"], ["B6"], 1, [])


@timed_or_not
@pytest.mark.parametrize("station", [1, 3, 4])
def test_a_sensor_that_blinks_moves_nothing(make_rig, station, timed):
    line = TaggedLine(make_rig, timed).send(60, id1="B4", occ1=True).send(60)
    before = line.rig.state["forecast"]
    for _ in range(2):
        line.send(0.001, **{f"occ{station}": False}).send(0.001, **{f"occ{station}": True})
    assert line.picture == (FULL, ["B5", "B6"], 0, [])
    assert [each["completion_time"][:16] for each in line.rig.state["forecast"]] == [
        each["completion_time"][:16] for each in before
    ]


def test_debounce_says_how_long_a_blink_may_last(make_rig):
    line = TaggedLine(make_rig, debounce=2).send(60, occ4=False).send(3, occ4=True)
    assert line.rig.state["built"] == 1


@timed_or_not
@pytest.mark.parametrize("together", [True, False], ids=["one message", "a message a tag"])
def test_a_plc_that_restarts_with_zeroes_moves_nothing(make_rig, together, timed):
    line = TaggedLine(make_rig, timed).send(60, id1="B4", occ1=True)
    zeroes = {f"{tag}{n}": 0 for n in range(1, 5) for tag in ("id", "occ")}
    values = {f"id{n}": name for n, name in enumerate(FULL, 1)} | {f"occ{n}": True for n in range(1, 5)}
    for tags in (zeroes, values):
        line.send(300).rig.restart()
        for part in [tags] if together else [dict([each]) for each in tags.items()]:
            line.send(1, **part)
    assert line.picture == (FULL, ["B5", "B6"], 0, [])
    assert line.send(600, occ4=False).rig.state["built"] == 1


def test_a_block_that_really_comes_back_a_station_is_followed(make_rig):
    line = TaggedLine(make_rig).send(60, id2=0, occ2=False).send(1, id1="B3", occ1=True)
    assert line.rig.occupants == ["B3", None, "B2", "B1"]


def test_readings_from_a_clock_that_restarted_in_2010_count(make_rig):
    line = TaggedLine(make_rig)
    line.clock_error = -16 * 365 * 86_400
    line.send(60, id1="B4", occ1=True).send(60, id4=0, occ4=False)
    assert line.picture[:3] == (["B4", "B3", "B2", None], ["B5", "B6"], 1)
    assert line.rig.state["stations"][0]["clock_suspect"]


def test_a_clock_that_is_set_back_is_followed_once_it_is_seen_to_run_on(make_rig):
    line = TaggedLine(make_rig)
    line.clock_error = -3600
    assert line.send(60, id4=0, occ4=False).rig.state["built"] == 0
    assert line.send(40, id4=0, occ4=False).rig.state["built"] == 1
