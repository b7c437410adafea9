"""Tables for the terminal. Every cell is `Text`, so an id such as [red] is never read as markup."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from agent.report import wording
from agent.report.figures import Figures, line_figures
from agent.report.schedule import Schedule
from agent.text import printable

_UNLIMITED = 10_000


def print_figures(figures: Figures) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in figures.columns:
        table.add_column(
            Text(heading), justify="left" if heading in figures.words else "right", overflow="fold"
        )
    for row in figures.rows:
        table.add_row(
            *(
                Text(printable(cell), _style(name, cell))
                for name, cell in zip(figures.columns, row, strict=True)
            )
        )
    # A pipe has no width, and folding its lines would break them for grep.
    console = Console(width=None if sys.stdout.isatty() else _UNLIMITED)
    with console.capture() as captured:
        console.print(table)
    say("\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n")


def _style(heading: str, cell: str) -> str:
    if heading != "Remark":
        return "bold" if heading == "Block" else ""
    return "red" if "late" in cell else "yellow"


def print_outline(schedule: Schedule) -> None:
    """Say which stations the blocks pass, and what the times in the tables are."""
    stations = printable(", ".join(schedule.stations) + wording.on_lines(schedule.lines))
    say(f"{wording.counted(len(schedule.blocks), 'block')} through {stations}.")
    say(wording.time_legend(schedule.clock) + "\n")


def print_makespan(schedule: Schedule) -> None:
    if schedule.lines:
        print_figures(line_figures(schedule))
    makespan = schedule.score.makespan
    minutes = f"{wording.number(makespan.expected)} min"
    span = wording.span(makespan.expected, working=schedule.counts_working_time)
    line = f"Expected makespan {minutes}" + f" ({span})" * (span != minutes)
    if makespan.high > makespan.low:
        line += f", from {wording.number(makespan.low)} at best to {wording.number(makespan.high)} at worst"
    say(line + ".")


def say(text: str) -> None:
    """Print, with escapes for what the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.replace("′", "'").replace("–", "-").encode(encoding, "backslashreplace").decode(encoding)
    print(text)
