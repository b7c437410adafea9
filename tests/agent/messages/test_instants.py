from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from agent.messages.instants import format_instant, parse_instant

SEOUL = ZoneInfo("Asia/Seoul")


@pytest.mark.parametrize(
    ("spelling", "utc"),
    [
        (1700101012, "2023-11-16T02:16:52Z"),
        (1700101012.5, "2023-11-16T02:16:52.500Z"),
        (1700101012345, "2023-11-16T02:16:52.345Z"),
        ("1700101012345", "2023-11-16T02:16:52.345Z"),
        (1700101012345000, "2023-11-16T02:16:52.345Z"),
        (1700101012345000000, "2023-11-16T02:16:52.345Z"),
        ("2020-11-23T16:35:41.1234567Z", "2020-11-23T16:35:41.123Z"),
        ("2020-11-23t16:35:41z\0\0", "2020-11-23T16:35:41Z"),
        ("2018-05-14 13:05:53", "2018-05-14T04:05:53Z"),
        ("20210623T163200+0800", "2021-06-23T08:32:00Z"),
        ("DTL#2008-12-16-20:30:20.250", "2008-12-16T11:30:20.250Z"),
        ("DT#2000-1-10-0:40:0", "2000-01-09T15:40:00Z"),
        ("2026-03-02", "2026-03-02T15:00:00Z"),  # the end of that day
        (0, "1970-01-01T00:00:00Z"),
    ],
)
def test_every_spelling_is_read_in_the_configured_zone(spelling, utc):
    assert format_instant(parse_instant(spelling, SEOUL)) == utc


@pytest.mark.parametrize(
    "value",
    ["", "soon", "02/03/2026", "DT#2000-13-1-0:0:0", "9999-12-31", -1, float("nan"), 10**400, True, [1]],
)
def test_anything_else_is_refused(value):
    with pytest.raises(ValueError, match=r"instant|epoch"):
        parse_instant(value)


def test_a_formatted_instant_is_iso_8601():
    assert datetime.fromisoformat(format_instant(86_400.25)) == datetime(1970, 1, 2, 0, 0, 0, 250_000, UTC)
