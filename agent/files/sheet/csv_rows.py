"""Rows of cells from CSV text, whatever separates them."""

import csv
import io
import re

from agent.errors import InputError
from agent.files.sheet.cells import Row, trim
from agent.files.sheet.header import header_width

_SEPARATORS = ",;\t|"
_NOT_A_ROW = re.compile(r"^(sep=.|```\w*)[ \t]*$", re.MULTILINE)  # Excel's hint, and a pasted code fence


def csv_rows(text: str, id_column: str | None) -> tuple[list[Row], str]:
    """The rows and their separator: the one that gives the widest header."""
    text = _NOT_A_ROW.sub("", re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")))

    def merit(separator: str) -> tuple[int, int]:
        return header_width(_split(text, separator, strict=False), id_column), text.count(separator)

    separator = max(_SEPARATORS, key=merit)
    return _split(text, separator, strict=True), separator


def _split(text: str, separator: str, *, strict: bool) -> list[Row]:
    rows: list[Row] = []
    try:
        for cells in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict):
            rows.append(Row(len(rows) + 1, tuple(map(trim, cells))))
    except csv.Error as error:
        if strict:
            raise InputError(f'row {len(rows) + 1}: check its " quotes ({error})') from None
    return rows
