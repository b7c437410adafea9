"""Units in headings, in the spellings that could be taken for something else."""

import tomllib
from importlib.resources import files

import pytest

from agent.files.sheet.vocabulary import squeeze


def likely(work):
    return [time.likely for time in work.items[0].block.times]


@pytest.mark.parametrize("table", ["units", "fields", "estimates", "field_hints"])
def test_no_word_has_two_meanings(table):
    """Words are compared without punctuation, so "min:s" would be "mins"."""
    meanings = tomllib.loads(files("agent.files.sheet").joinpath("vocabulary.toml").read_text("utf-8"))[table]
    words = [word for text in meanings.values() for word in set(map(squeeze, text.split(","))) if word]
    assert sorted({word for word in words if words.count(word) > 1}) == []


@pytest.mark.parametrize(
    ("heading", "minutes"),
    [
        ("weld (hour(s))", 360),
        ("weld hour(s)", 360),
        ("weld (minute(s))", 6),
        ("weld(s)", 0.1),
        ("weldSec", 0.1),
        ("weld (horas)", 360),
        ("weld (hh)", 360),
    ],
)
def test_a_unit_is_read_as_it_is_meant(read, heading, minutes):
    work = read(f"block,{heading}\nA,6\n")
    assert (work.stations, likely(work)) == (("weld",), [minutes])


def test_mins_are_minutes(read, refusal):
    assert likely(read("block,cut,weld\nA,90 mins,1 hr 5 mins\n")) == [90, 65]
    assert "--colon-times" in refusal("block,weld (mins)\nA,1:30\n")


@pytest.mark.parametrize("remark", ["注：单位为小时", "※単位は時間", "* 단위는 시간"])
def test_a_remark_gives_the_unit_without_spaces(read, remark):
    assert likely(read(f"block,cut,weld\nA1,1,2\nA2,3,1\n{remark}\n")) == [60, 120]


@pytest.mark.parametrize("heading", ["weld man-hours", "weld_man_hours", "weld (man-hours)"])
def test_a_stations_man_hours_are_not_taken_for_hours(read, refusal, heading):
    sheet = f"block,{heading}\nA,2\n"
    assert "man-hours are not the time" in refusal(sheet)
    assert likely(read(sheet, time_unit="hours")) == [120]


@pytest.mark.parametrize("heading", ["Man-hours", "MH", "공수", "工数"])
def test_a_blocks_man_hours_are_no_station(read, refusal, heading):
    assert read(f"block,cut,weld,{heading}\nA,60,90,14\n").stations == ("cut", "weld")
    operations = f"block,operation,{heading}\nA,cut,1\nA,weld,2\n"
    assert "man-hours are not the time" in refusal(operations)
    assert likely(read(operations, time_unit="hours")) == [60, 120]


def test_the_second_station_is_not_in_seconds(read):
    assert likely(read("block,First,Second,Third\nA,30,60,45\n")) == [30, 60, 45]
