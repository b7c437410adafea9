"""The marks of both Gantt charts, the report's and the live page's: each one's words, colours and symbol."""

from typing import Literal, NamedTuple

BarKind = Literal["work", "blocked", "buffered", "down", "unreported", "earlier"]
"""What a station does for the length of a bar. Each kind is a key of `GANTT_MARKS`."""


class GanttMark(NamedTuple):
    """`words` name it in a legend. `tint` is a pale colour for behind its stripes or its text."""

    words: str
    colour: str
    tint: str = ""
    symbol: str = ""


GANTT_MARKS = {
    # Bars. `done` is work that the line has reported, and `earlier` is work from before a plan begins.
    "work": GanttMark("Forecast", "#a9c8ec"),
    "done": GanttMark("Done", "#35506f"),
    "earlier": GanttMark("Earlier work", "#d5dae0"),
    "blocked": GanttMark("Blocked", "#d98e04", tint="#fde9b8"),
    "buffered": GanttMark("In a buffer", "#66761a", tint="#f1f5dc"),
    "down": GanttMark("Repair", "#b3261e", tint="#f6c9c5"),
    "unreported": GanttMark("No reports", "#35506f"),
    # Blocks. Each has a symbol, so that colour is never the only sign.
    "urgent": GanttMark("Urgent", "#7b2fbe", tint="#dcc3f3", symbol="◆"),
    "late": GanttMark("Late", "#b3261e", symbol="▲"),
    "at_risk": GanttMark("At risk", "#a85400", symbol="△"),
    "unknown": GanttMark("Unknown", "#7a5200", symbol="?"),
    # Dates.
    "spread": GanttMark("Finish by the estimates", "#1b2733"),
    "probable": GanttMark("Finish 8 times in 10", "#8794a3"),
    "due": GanttMark("Due window, wanted by", "#1c7547", tint="#c9ebd2"),
    "pause": GanttMark("No work, folded", "#d5dae0"),
}


def css_variables() -> str:
    """The colours for a style sheet, as in `var(--mark-blocked)` and `var(--mark-blocked-tint)`."""
    colours = {name: mark.colour for name, mark in GANTT_MARKS.items()}
    tints = {f"{name}-tint": mark.tint for name, mark in GANTT_MARKS.items() if mark.tint}
    return (
        ":root {" + "".join(f" --mark-{name}: {value};" for name, value in (colours | tints).items()) + " }"
    )
