"""What a sheet cannot say about itself."""

from dataclasses import dataclass

MINUTES_PER_UNIT = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = {"point": ".", "comma": ","}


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
