"""Getting the kernels ready. Numba is imported only when that is asked for."""

import os
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress

from line_model.compiled import cache
from line_model.fuzzy import DueDate
from line_model.moma.samples import sample_problem

_lock = threading.Lock()
_ready = threading.Event()


def warm_up() -> None:
    """Compile, or load from the cache, everything that `solve` can need. Any thread may call it."""
    with _lock:
        if not _ready.is_set():
            if cache.folder("moma") and not cache.is_complete("moma"):
                _compile_elsewhere()
            _run_every_strategy()
            cache.mark_complete("moma")
            _ready.set()


def is_compiled() -> bool:
    """A cheap guess at whether `warm_up` will be quick."""
    return _ready.is_set() or cache.is_complete("moma")


def _compile_elsewhere() -> None:
    """Two processes fill the cache sooner than one, and take the compiler's memory with them when they end.

    If they fail, this process compiles what is missing.
    """
    if not os.path.basename(sys.executable).lower().startswith("python"):  # embedded in another program
        return
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with suppress(OSError), ExitStack() as running:
        halves = [
            running.enter_context(
                subprocess.Popen(
                    [sys.executable, "-P", "-m", "line_model.moma.precompile", half],
                    env=environment,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
            )
            for half in ("0", "1")
        ]
        for process in halves:
            process.wait()


def _run_every_strategy() -> None:
    from line_model.moma.runtime.limits import Limits
    from line_model.moma.search import Options, search

    tiny, undated = sample_problem(2, None), sample_problem(9, None)
    dated = sample_problem(9, DueDate(None, None, 5.0, 9.0))
    limits = Limits(seconds=None, evaluations=200)
    for problem, as_published in (tiny, False), (undated, False), (dated, False), (dated, True):
        options = Options(seed=0, threads=2, date_guard=True, as_published=as_published)
        search(problem, limits, options, warm_start=[["0"]])
