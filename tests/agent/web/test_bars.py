"""The Gantt chart's rows, on a three-station line small enough to check by hand."""

from agent.web.picture import picture
from tests.support.messages import START, block


def drawn(rig):
    rig.engine.refresh_view()
    return picture(rig.engine.view, "UTC")


def row(rig, block_id):
    return next(each for each in drawn(rig)["rows"] if each["id"] == block_id)


def minutes(*instants):
    return tuple((instant - START) / 60 for instant in instants)


def bars(rig, block_id):
    return [(kind, station, *minutes(*ends)) for kind, station, *ends in row(rig, block_id)["bars"]]


def test_a_waiting_block_is_blocked_until_the_station_ahead_is_free(rig):
    rig.order_plan(block("a", (10, 30, 10)), block("b", (10, 10, [5, 10, 30])))
    assert bars(rig, "b") == [
        ("work", 1, 10, 20),
        ("blocked", 1, 20, 40),
        ("work", 2, 40, 50),
        ("work", 3, 50, 60),
    ]
    assert minutes(*row(rig, "b")["completion"]) == (55, 60, 80)


def test_a_block_on_the_line_has_its_past_up_to_now_and_its_forecast_from_there(rig):
    rig.order_plan(block("a"), block("b"))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "finished", "a", 12)
    rig.event(1, "left", "a", 15)
    rig.event(1, "entered", "b", 19)
    assert bars(rig, "a") == [
        ("work", 1, 0, 12),
        ("blocked", 1, 12, 15),
        ("work", 2, 15, 19),
        ("work", 2, 19, 25),
        ("work", 3, 25, 35),
    ]


def test_a_finished_block_is_blocked_before_and_after_now(rig):
    rig.order_plan(block("a", (10, 60, 10)), block("b"), block("c"))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "left", "a", 10)
    rig.event(1, "entered", "b", 10)
    rig.event(1, "finished", "b", 20)
    rig.order_urgent(block("u"), minute=30)
    assert bars(rig, "b")[:3] == [("work", 1, 10, 20), ("blocked", 1, 20, 30), ("blocked", 1, 30, 70)]
    assert [each["place"] for each in drawn(rig)["rows"]] == ["on_line", "on_line", "waiting", "unplanned"]
    assert minutes(*(station["until"] for station in drawn(rig)["stations"][:2])) == (70, 70)


def test_a_repair_comes_before_the_rest_of_the_work(rig):
    rig.order_plan(block("a"))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "down", minute=4, repair=20)
    assert bars(rig, "a")[:3] == [("work", 1, 0, 4), ("down", 1, 4, 24), ("work", 1, 24, 30)]


def test_a_built_block_shows_where_reports_are_missing_and_how_late_it_was(rig):
    rig.order_plan(block("a", due=40))
    rig.event(1, "entered", "a", 0)
    rig.event(3, "entered", "a", 30)
    rig.event(3, "left", "a", 45)
    assert bars(rig, "a") == [("unreported", 2, 0, 30), ("work", 3, 30, 45)]
    assert (row(rig, "a")["place"], row(rig, "a")["late_by"]) == ("built", 5)


def test_a_block_pushed_off_the_line_unseen_has_no_completion(rig):
    rig.order_plan(block("a", due=1), block("b"))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "entered", "b", 10)
    rig.event(3, "entered", "b", 50)
    assert [row(rig, "a")[field] for field in ("place", "completion", "late_by")] == ["built", None, 0]


def test_a_report_from_a_fast_clock_gives_way_to_later_ones(rig):
    rig.order_plan(block("a"))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "finished", "a", 100)
    rig.event(2, "entered", "a", 10)
    assert bars(rig, "a")[0] == ("work", 1, 0, 10)


def test_bars_end_before_a_pause_and_start_after_it(make_rig):
    rig = make_rig(calendar={"shifts": ["08:00-16:00"], "breaks": ["08:10-08:40"]})
    rig.order_plan(block("a"))
    assert bars(rig, "a")[:2] == [("work", 1, 0, 10), ("work", 2, 40, 50)]
    assert (10, 40) in [minutes(*pause) for pause in drawn(rig)["pauses"]]


def test_time_in_a_buffer_is_drawn_as_forecast_while_it_passes_and_afterwards(make_rig):
    rig = make_rig(buffers=[1, 0])
    rig.order_plan(block("a", (10, 40, 10)), block("b"))
    whole = [("work", 1, 10, 20), ("buffered", 2, 20, 50), ("work", 2, 50, 60), ("work", 3, 60, 70)]
    assert bars(rig, "b") == whole
    for station, event, name, minute in (
        (1, "entered", "a", 0),
        (2, "entered", "a", 10),
        (1, "entered", "b", 10),
    ):
        rig.event(station, event, name, minute)
    rig.event(1, "left", "b", 20)
    rig.event(3, "up", minute=25)
    assert bars(rig, "b") == [whole[0], ("buffered", 2, 20, 25), ("buffered", 2, 25, 50), *whole[2:]]
    assert minutes(drawn(rig)["stations"][1]["until"]) == (50,)
    rig.event(3, "entered", "a", 50)
    rig.event(2, "entered", "b", 50)
    assert bars(rig, "b") == whole
    rig.event(3, "entered", "b", 60)
    rig.event(3, "left", "b", 70)
    assert bars(rig, "b") == whole
