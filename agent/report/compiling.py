"""Telling a person at a terminal how far the solver's first compile is.

Run as a program, it compiles all of the solver.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

from line_model import startup
from line_model.compiled.precompile import Part

_PERCENT_A_LINE = 20


def load_solver(parts: Sequence[Part]) -> None:
    """Get these parts ready. Progress goes to standard error, and only if there is anything to compile."""
    with shown_progress(Console(stderr=True, highlight=False), parts) as progress:
        startup.prepare(parts, progress)


@contextmanager
def shown_progress(console: Console, parts: Sequence[Part]) -> Iterator[Callable[[float], None] | None]:
    """Yields what to call with the share done. A terminal gets a bar, and a file or a pipe a few lines."""
    if startup.are_compiled(parts):
        yield None
        return
    console.print("Compiling the solver. This happens once, and takes about half a minute.")
    if not console.is_terminal:
        yield startup.in_steps(_PERCENT_A_LINE, lambda percent: console.print(f"{percent}% compiled"))
        return
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda share: bar.update(task, completed=share)


if __name__ == "__main__":
    load_solver(startup.EVERYTHING)
