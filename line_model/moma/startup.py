"""Getting the kernels ready. Numba is imported only when that is asked for."""

import threading

from line_model.block import Block
from line_model.fuzzy import DueDate, Triangle
from line_model.moma import cache
from line_model.problem import Problem

_lock = threading.Lock()
_ready = threading.Event()


def warm_up() -> None:
    """Compile, or load from the cache, everything that `solve` can need. Any thread may call it."""
    with _lock:
        if not _ready.is_set():
            _take_every_course()
            cache.mark_complete()
            _ready.set()


def is_compiled() -> bool:
    """A cheap guess at whether `warm_up` will be quick."""
    return _ready.is_set() or cache.is_complete()


def _take_every_course() -> None:
    from line_model.moma.crew import Limits
    from line_model.moma.search import Options, search

    tiny, undated, dated = _sample(2, None), _sample(9, None), _sample(9, DueDate(None, None, 5.0, 9.0))
    limits = Limits(seconds=None, evaluations=200)
    for problem, as_published in (tiny, False), (undated, False), (dated, False), (dated, True):
        options = Options(seed=0, threads=2, date_guard=True, as_published=as_published)
        search(problem, limits, options, warm_start=[["0"]])


def _sample(blocks: int, due: DueDate | None) -> Problem:
    return Problem(
        tuple(Block(str(number), (Triangle.crisp(1.0 + number),), due) for number in range(blocks))
    )
