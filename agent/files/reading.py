"""Read a problem file or a planner's sheet, told apart by their content."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, tzinfo
from pathlib import Path

from agent.errors import InputError
from agent.files.problem_json import read_problem_json
from agent.files.sheet.csv_rows import csv_rows
from agent.files.sheet.encoding import readings
from agent.files.sheet.entries import Context, read_sheet
from agent.files.sheet.options import SheetOptions
from agent.files.work import Work

_LARGEST_FILE = 32 * 1024 * 1024
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s\0]*\{")


def read_work(
    path: Path,
    options: SheetOptions | None = None,
    *,
    zone: tzinfo = UTC,
    line_stations: Sequence[str] = (),
    whole: bool = True,
) -> Work:
    """Raises InputError, naming the file and the place.

    Dates with no offset are in `zone`. Unless the file is the `whole` problem, `after` may name other blocks.
    """
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        return _read(
            data, path.suffix.lower(), Context(options or SheetOptions(), zone, line_stations, whole)
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(data: bytes, suffix: str, context: Context) -> Work:
    if not data.strip():
        raise InputError("the file is empty")
    if len(data) > _LARGEST_FILE:
        raise InputError(f"the file is larger than {_LARGEST_FILE // 2**20} MB")
    if data.startswith(_OLD_OFFICE):
        raise InputError("this is an old xls workbook, or one with a password. Save it as plain xlsx or CSV")
    if data.startswith(_ZIP):
        from agent.files.sheet.xlsx_rows import xlsx_rows  # openpyxl is slow to import

        return read_sheet(xlsx_rows(data, context.options), context)
    if suffix == ".json" or _JSON_START.match(data):
        if flags := [name for name, value in vars(context.options).items() if value]:
            raise InputError(f"--{flags[0].replace('_', '-')} is for sheets, and this is a JSON problem file")
        return read_problem_json(data)
    return _read_csv(data, context)


def _read_csv(data: bytes, context: Context) -> Work:
    """A doubtful encoding is refused only if it changes the blocks or the stations."""
    texts = readings(data, context.options.encoding)
    works, faults = [], []
    for text in texts.values():
        try:
            rows, separator = csv_rows(text, context.options.id_column)
            works.append(read_sheet(rows, context, separator))
        except InputError as fault:
            faults.append(fault)
    if not works:
        raise faults[0]
    if len({replace(work, notes=()) for work in works}) > 1:
        choices = " or ".join(f"{_sample(text)!r} (--encoding {name})" for name, text in texts.items())
        raise InputError(f"its encoding cannot be told: the text could be {choices}")
    return works[0]


def _sample(text: str) -> str:
    match = re.search(r"[A-Za-z]{0,10}[^\x00-\x7f]{1,10}\w{0,10}", text)
    return match[0] if match else ""
