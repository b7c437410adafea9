"""Which events follow from which changes of a station's tags."""

from itertools import permutations

import pytest

from tests.agent.gateway.bench import BITS, CODED, Bench, reading

timed_or_not = pytest.mark.parametrize("at", [lambda m: m, lambda m: None], ids=["timed", "untimed"])


def in_any_order(**values):
    return [dict(order) for order in permutations(values.items())]


@timed_or_not
@pytest.mark.parametrize("values", in_any_order(id="A", state=1))
def test_a_block_enters_when_both_its_id_and_the_state_have_come(values, at):
    bench = Bench(CODED)
    first, second = values.items()
    assert bench.send(at(0), **dict([first])) == []
    assert bench.send(at(0), **dict([second])) == ["entered A"]


def test_an_entry_has_the_later_of_the_two_tags_own_times_whichever_came_first():
    bench = Bench()
    bench.send(7, occ=True)
    assert (bench.send(3, id="A"), bench.minutes) == (["entered A"], [7])


@timed_or_not
def test_the_id_of_a_block_that_has_left_does_not_enter_again(at):
    bench = Bench()
    bench.send(at(0), id="A", occ=True)
    assert bench.send(at(1), occ=False) == ["left A"]
    assert bench.send(at(2), id="A", occ=True) == []
    assert bench.send(at(3), id="B") == ["entered B"]


@timed_or_not
@pytest.mark.parametrize("values", in_any_order(id="B", fin=False))
def test_a_block_that_replaces_another_does_not_take_over_its_finished_bit(values, at):
    bench = Bench()
    assert bench.send(at(0), id="A", occ=True, fin=True) == ["entered A", "finished A"]
    assert bench.each(at(1), **values) == ["left A", "entered B"]
    assert bench.send(at(2), fin=True) == ["finished B"]
    assert bench.send(at(3), occ=False) == ["left B"]


@timed_or_not
def test_a_finished_bit_that_stays_set_over_an_empty_station_is_not_the_next_blocks(at):
    bench = Bench()
    bench.send(at(0), id="A", occ=True, fin=True)
    bench.send(at(1), id=0, occ=False)
    assert bench.send(at(2), id="B", occ=True, fin=True) == ["entered B"]


@timed_or_not
@pytest.mark.parametrize("values", in_any_order(id="B", state=0))
def test_an_id_written_ahead_as_the_station_empties_does_not_leave_with_the_old_block(values, at):
    bench = Bench(CODED)
    bench.send(at(0), id="A", state=2)
    assert bench.each(at(1), **values) + bench.send(at(2), state=1) == ["left A", "entered B"]
    assert bench.send(at(3), state=0) == ["left B"]


def test_tags_of_one_scan_may_be_stamped_a_moment_apart():
    bench = Bench()
    bench.send(0, id="A", occ=True)
    assert bench.send(1, id="B") + bench.send(1.001, occ=False) == ["left A", "entered B"]


@timed_or_not
@pytest.mark.parametrize("values", in_any_order(id="B", state=2))
def test_a_block_first_seen_when_it_is_done_enters_and_finishes(values, at):
    bench = Bench(CODED)
    bench.send(at(0), id="A", state=2)
    bench.send(at(1), state=0)
    assert bench.each(at(2), **values) == ["entered B", "finished B"]


@pytest.mark.parametrize("values", in_any_order(id="A", occ=True, fin=True))
def test_the_first_values_may_come_in_any_order(values):
    assert Bench().each(**values) == ["entered A", "finished A"]


def test_an_id_that_comes_very_late_gets_the_finish_that_followed_it():
    bench = Bench()
    bench.send(0, id="A", occ=True, fin=True)
    assert bench.send(5, fin=False) + bench.send(9, fin=True) == []
    assert (bench.send(5, id="B"), bench.minutes) == (["left A", "entered B", "finished B"], [5, 5, 9])


def test_an_id_that_comes_after_its_block_has_gone_is_not_taken_for_the_next():
    bench = Bench()
    bench.send(0, id=0, occ=False)
    assert bench.send(5, occ=True) + bench.send(9, occ=False) == []
    assert (bench.send(5, id="A"), bench.minutes) == (["entered A", "left A"], [5, 9])
    assert bench.send(12, occ=True) == []


@pytest.mark.parametrize("nothing", [0, 0.0, "0", "000", "", "  ", "\0\0"])
def test_an_id_of_zeros_or_blanks_means_empty(nothing):
    bench = Bench({"block": "id{n}"})
    assert bench.send(id=17.0) == ["entered 17"]
    assert bench.send(id=nothing) == ["left 17"]


def test_with_no_occupied_tag_the_id_alone_moves_blocks():
    bench = Bench({"block": "id{n}", "finished": "fin{n}"})
    assert bench.each(id="A", fin=1) == ["entered A", "finished A"]
    assert bench.each(id="B", fin=0) == ["left A", "entered B"]


def test_a_fault_code_keeps_the_block_where_it_is():
    bench = Bench(CODED)
    bench.send(id="A", state=1)
    assert [bench.send(state=code) for code in (9, 9, 1, 9, 2)] == [
        ["down"],
        [],
        ["up"],
        ["down"],
        ["finished A", "up"],
    ]


def test_one_fault_bit_may_stop_the_whole_line():
    bench = Bench(BITS | {"fault": "stop"})
    assert bench.batch(reading("stop", False)) == []
    assert bench.batch(reading("stop", True)) == ["down"] * 3
    assert [station for station, _ in bench.last.events] == [3, 2, 1]


def test_a_signal_that_is_no_longer_mapped_is_forgotten():
    before, after = Bench(), Bench({"block": "id{n}"})
    before.send(id=0, occ=False)
    after.stored = before.stored
    assert after.send(id="A") == ["entered A"]
