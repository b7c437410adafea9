"""Getting the kernels ready. Numba is imported only when that is asked for.

The kernels come in parts, so that nobody waits for one that they do not use.
"""

import threading
from collections.abc import Callable, Sequence

from line_model.assignment.split import without_lines
from line_model.compiled.precompile import Part, precompile
from line_model.problem import Problem

SEARCH = (Part("moma", "load_annealing", seconds=19.0), Part("moma", "load_operators", seconds=17.0))
"""What every search needs."""
MAKESPAN = Part("moma", "load_makespan", seconds=11.0)
PAPER = Part("moma", "load_paper", seconds=8.0)
RISK = Part("risk", "load", seconds=4.0)
LINES = Part("lines", "load_search", seconds=15.0)
LINES_MAKESPAN = Part("lines", "load_makespan", seconds=7.0)
USUAL = (*SEARCH, RISK)
"""What it takes to make a plan for blocks with dates."""
EVERYTHING = (*USUAL, MAKESPAN, PAPER, LINES, LINES_MAKESPAN)

_lock = threading.Lock()
_loaded: set[Part] = set()
_loading_in_background: set[Part] = set()


def warm_up(progress: Callable[[float], None] | None = None) -> None:
    """Compile, or load from the cache, everything that `solve` can need. Any thread may call it.

    If there is anything to compile, `progress` is called on this thread with the share done, up to 1.
    """
    prepare(EVERYTHING, progress)


def is_compiled() -> bool:
    """A cheap guess at whether `warm_up` will be quick."""
    return are_compiled(EVERYTHING)


def are_compiled(parts: Sequence[Part]) -> bool:
    """A cheap guess at whether `prepare` will be quick."""
    return all(part in _loaded or part.is_cached for part in parts)


def prepare(parts: Sequence[Part], progress: Callable[[float], None] | None = None) -> None:
    """`warm_up` for some parts."""
    if _loaded.issuperset(parts):
        return
    with _lock:
        missing = [part for part in parts if part not in _loaded]
        report = None if are_compiled(missing) else progress
        if report is not None:
            report(0.0)
        precompile(missing, report)
        for part in missing:
            part.load()
            _loaded.add(part)
        if report is not None:
            report(1.0)


def prepare_without_waiting(part: Part) -> None:
    """Load the part if that is quick. Otherwise compile it in the background, while searches do without."""
    if are_compiled([part]):
        prepare([part])
    elif part not in _loading_in_background:
        _loading_in_background.add(part)
        threading.Thread(target=prepare, args=([part],), name="compile", daemon=True).start()


def is_loaded(part: Part) -> bool:
    """Whether calling its kernels will compile nothing."""
    return part in _loaded


def parts_for(problem: Problem, algorithm: str) -> list[Part]:
    """What `solve` waits for before its clock starts."""
    if len(problem.lines) > 1:
        return [LINES, LINES_MAKESPAN] if problem.is_makespan_only else [LINES]
    problem = without_lines(problem)
    if algorithm == "paper":
        return [*SEARCH, PAPER]
    if problem.is_makespan_only and MAKESPAN not in _loading_in_background:
        return [*SEARCH, MAKESPAN]
    return [*SEARCH]


def in_steps(step: int, tell: Callable[[int], None]) -> Callable[[float], None]:
    """A `progress` that passes on the percentage only when it reaches another multiple of `step`."""
    told = 0

    def progress(share: float) -> None:
        nonlocal told
        if (percent := int(100 * share) // step * step) > told:
            told = percent
            tell(percent)

    return progress
