"""Write a table as CSV or xlsx, so that a spreadsheet shows its text and never runs it."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from agent.errors import InputError

Value = str | float | datetime | None
Rows = Sequence[Sequence[Value]]
"""The header, then the body. Dates are on the yard's wall clock."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes the local code page."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return "" if value is None else f"{value:.12g}"


def without_guard(text: str) -> str:
    """The text that `csv_bytes` was given, before it put a ' in front to keep it from being a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip(" ").startswith(_FORMULA_STARTS) else text


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except PermissionError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Is it open in another program?") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
