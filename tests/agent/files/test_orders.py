from datetime import UTC, datetime

from agent.calendar import Calendar, CalendarSettings, Timebase
from agent.files.orders import content_id, order_blocks

FRIDAY = datetime(2027, 1, 8, 15, tzinfo=UTC).timestamp()


def test_minutes_are_working_minutes_and_dates_go_as_typed(read):
    work = read("block,a,due,release,after\nx,5,120,60,old\ny,5,2027-01-09,,\n", whole=False)
    calendar = Calendar(CalendarSettings(shifts=["08:00-16:00"]), UTC)
    assert order_blocks(work, Timebase(FRIDAY, calendar)) == [
        {
            "id": "x",
            "times": [[5, 5, 5]],
            "due": [None, None, "2027-01-11T09:00:00Z", "2027-01-11T09:00:00Z"],
            "release": "2027-01-11T08:00:00Z",
            "after": ["old"],
        },
        {
            "id": "y",
            "times": [[5, 5, 5]],
            "due": [None, None, "2027-01-10T00:00:00Z", "2027-01-10T00:00:00Z"],
        },
    ]


def test_the_id_follows_the_content_and_not_the_form(read):
    work = read("block,a,due\nx,5,120\n")
    same = [read("Block;A;Due;Notes\nx;5,0;120;new\n"), read('{"blocks":[{"id":"x","times":[5],"due":120}]}')]
    assert {content_id("plan", other) for other in same} == {content_id("plan", work)}
    others = {
        content_id("plan", work),
        content_id("plan", read("block,a,due\nx,5,121\n")),
        content_id("urgent", work),
        content_id("plan", work, keep_order=True),
    }
    assert len(others) == 4
