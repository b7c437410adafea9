"""A grid from CSV text, whatever separates its cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from agent.errors import InputError
from agent.files.sheet.cells import Grid, GridRow, trim
from agent.files.sheet.layout.header import HEADER_DEPTH, header_width

_SEPARATORS = ",;\t|"
_NOT_A_ROW = re.compile(  # Excel's hint, and the code fence and the rule of a pasted Markdown table
    r"^(sep=.|```\w*|\|?( *:?-{2,}:? *\|)+( *:?-{2,}:?)?)[ \t]*$", re.MULTILINE
)


def delimited_grid(text: str, encoding: str, id_column: str | None) -> Grid:
    """The separator is the one that gives the widest header, or else the most rows of one width."""
    text = _NOT_A_ROW.sub("", re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")))

    def merit(separator: str) -> tuple[int, int, int]:
        rows = _split(text, separator, most=HEADER_DEPTH) if separator in text else []
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        # Decimal commas part every row evenly too, so any other separator that does is the true one.
        evenness = 2 * max(widths.values(), default=0) - (separator == ",")
        return header_width(rows, id_column), evenness, text.count(separator)

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    separator = max(merits, key=merits.__getitem__)
    if not merits[separator][2]:
        separator, text = " ", "\n".join(line.strip() for line in text.split("\n"))
    return Grid(f"text in {encoding}", _split(text, separator), separator=separator)


def _split(text: str, separator: str, most: int | None = None) -> list[GridRow]:
    """With `most`, it is only a look at the first rows, and bad quotes are no fault."""
    rows, number = [], 0
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=most is None)
    try:
        for number, cells in enumerate(islice(reader, most), start=1):
            if any(trimmed := tuple(map(trim, cells))):
                rows.append(GridRow(number, trimmed))
    except csv.Error as error:
        if most is None:
            raise InputError(f'row {number + 1}: check its " quotes ({error})') from None
    return rows
