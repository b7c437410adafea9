"""A planner's sheet to fill in."""

from collections.abc import Sequence

from agent.files.sheet.vocabulary import CORNERS, DUE_FIELDS
from agent.files.tables import Rows, Value, csv_bytes

_GUIDE: Rows = [
    ["Column", "What to write"],
    [
        "block (first column)",
        "The block's id. One row for each block, in the present order. Overwrite the two examples.",
    ],
    [
        "…_low, …_likely, …_high",
        "Minutes of work at that station: at best, most likely, at worst. 0 for none.",
    ],
    ["", "If you know only one figure, write it under _likely and leave the other two empty."],
    ["urgent", "yes for an urgent block."],
    ["due_by", "When the block is wanted: a date such as 2027-01-31 14:00, or minutes from the start."],
    ["", "A date with no time means the end of that day."],
    ["due_latest", "When it is of no use any more. Optional."],
    ["due_earliest, due_from", "Only if finishing early does harm: of no use before, and wanted from."],
    ["release", "The block cannot enter the line before this. Optional."],
    ["after", "Blocks that must enter before it, separated by commas. Optional."],
    ["follows", "The one block that it enters directly after, as starboard follows port. Optional."],
    [
        "kind",
        "A word such as curved, for the spacing rules: --spacing curved=1/3 allows 1 in any 3. Optional.",
    ],
    ["lines", "With parallel lines, those that may take it, as in A or A,B. Empty means any. See --lines."],
    ["notes", "Anything. It travels with the block, and changes no plan."],
]


def template_rows(stations: Sequence[str]) -> Rows:
    """The header, and two examples that can be solved as they stand."""
    times = [f"{station}_{corner}" for station in stations for corner in CORNERS]
    header = ["block", *times, "urgent", *DUE_FIELDS, "release", "after", "follows", "kind", "lines", "notes"]

    def example(name: str, triangle: list[float], urgent: str, due_by: float) -> list[Value]:
        due = [None, None, due_by, due_by + 480]
        return [name, *triangle * len(stations), urgent, *due, *[None] * 5, "overwrite this row"]

    span = 300 * len(stations)
    return [
        header,
        example("example-1", [220, 240, 280], "no", span + 600),
        example("example-2", [160, 180, 210], "yes", span),
    ]


def template_csv(stations: Sequence[str]) -> bytes:
    return csv_bytes(template_rows(stations))


def template_xlsx(stations: Sequence[str]) -> bytes:
    from agent.files.workbook import xlsx_bytes  # openpyxl is slow to import

    return xlsx_bytes(
        {"Blocks": template_rows(stations), "Guide": _GUIDE},
        text_columns=("block", "after", "follows", "kind", "lines"),
    )
