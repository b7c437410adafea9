"""The row of sums that often closes a sheet, and must not be built as a block."""

import math
import re
from collections.abc import Sequence

from agent.files.sheet.cells import Row
from agent.files.sheet.header import key
from agent.files.work import Entry

_LABEL = re.compile(
    r"(grand_|sub_?)?totals?|sum|summe|gesamt|totaal|totale|合计|总计|小计|合計|합계|총계|소계"
)


def is_labelled_total(row: Row, id_index: int) -> bool:
    label = row[id_index] if row[id_index] != "" else row.filled[0]
    return bool(_LABEL.fullmatch(key(label)))


def ends_with_sums(entries: Sequence[Entry]) -> bool:
    """Whether the last entry has a word for an id, and at every station the sum of three or more others."""
    if len(entries) < 4:
        return False
    *others, last = (entry.block for entry in entries)
    sums = [
        sum(time.likely for time in times) for times in zip(*(block.times for block in others), strict=True)
    ]
    is_word = len(last.id) > 1 and not re.search(r"\d", last.id)
    return is_word and any(sums) and all(map(math.isclose, sums, (time.likely for time in last.times)))
