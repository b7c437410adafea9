"""What a sheet cannot say about itself."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, tzinfo

MINUTES_PER_UNIT = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = {"point": ".", "comma": ","}
COLON_TIMES = ("h:mm", "m:ss")
LAYOUTS = ("blocks", "stations", "operations")
HIDDEN_ROWS = ("skip", "read")


@dataclass(frozen=True)
class SheetOptions:
    """One field for each sheet flag. None leaves the matter to the file, and an unclear file is refused."""

    time_unit: str | None = None
    id_column: str | None = None
    ignore: tuple[str, ...] = ()
    spread: tuple[float, float] | None = None
    """The shares by which a single time is widened downwards and upwards."""
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    keep: tuple[str, ...] = ()
    """Columns that are stations, and rows that are blocks, whatever they look like."""
    map: tuple[tuple[str, str], ...] = ()
    """Pairs of a name in the sheet and the station or field that it stands for."""
    rows: str | None = None
    """What each row is: one of `LAYOUTS`."""
    hidden_rows: str | None = None
    colon_times: str | None = None
    order_by: str | None = None
    empty_is_zero: bool = False
    number_repeats: bool = False


@dataclass(frozen=True)
class Context:
    """What the reader knows beside the file."""

    options: SheetOptions = field(default_factory=SheetOptions)
    zone: tzinfo = UTC
    """Of dates that have no offset."""
    line_stations: Sequence[str] = ()
    whole: bool = True
    """Whether the file is the whole problem. If not, `after` may name other blocks."""
    today: date = field(default_factory=date.today)
    """A date with no year is the one nearest to this day."""
    kinds: Sequence[str] = ()
    """Those that spacing rules limit."""
    lines: Sequence[str] = ()
    """The parallel lines that are being planned."""
