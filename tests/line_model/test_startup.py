"""Compiling in parts. `run` starts a copy of the model with a package of two tiny kernels added."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from numba.core import event

import line_model
from line_model import solve, startup
from line_model.moma import search
from tests.line_model.buffered import with_buffers
from tests.line_model.data import taillard
from tests.line_model.examples import awkward_problem
from tests.line_model.ruled import with_sequence_rules
from tests.line_model.synthetic import rescheduling_problem

KERNELS = """
from line_model.compiled.jit import entry

@entry
def one(x): return x + 1

@entry
def two(x): return x + 2

def first(): one(1)
def second(): two(1)
"""
PARTS = """
from line_model import startup
first, second = (startup.Part("tiny", name, 1.0) for name in ("first", "second"))
"""


@pytest.fixture
def run(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(line_model.__file__).parent, tmp_path / "line_model", ignore=ignore)
    (tmp_path / "line_model/tiny").mkdir()
    (tmp_path / "line_model/tiny/kernels.py").write_text(KERNELS)

    def run(code):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-c", PARTS + code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_a_part_is_compiled_elsewhere_with_progress_and_another_even_if_the_cache_is_read_only(run):
    shown = (
        "from line_model.tiny.kernels import one, two; print(len(one.stats.cache_hits), len(two.signatures))"
    )
    *shares, loaded, other = run(f"startup.prepare([first], print); {shown}")
    shares = list(map(float, shares))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1], loaded, other) == (0, 1, "1", "0")
    assert any(0 < share < 1 for share in shares)

    # Permissions would not stop root, so the cache is only said to be read-only.
    read_only = "from line_model.compiled import cache; cache._is_writable = lambda path: False"
    quietly = "startup.prepare([first], print); print(startup.are_compiled([second]))"
    assert run(f"{read_only}; {quietly}; startup.prepare([second]); {shown}") == ["False", "1", "1"]


def test_a_compiling_process_ends_when_its_parent_does(tmp_path):
    command = [sys.executable, "-m", "line_model.compiled", "moma:load_annealing"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, env=environment, input=b"", capture_output=True)
    assert (done.returncode, done.stderr, list(tmp_path.glob("*/memetic*"))) == (1, b"", [])


def test_after_a_warm_up_no_kind_of_search_compiles_anything():
    line_model.warm_up()
    dated = rescheduling_problem(30, seed=0)
    with event.install_recorder("numba:compile") as compilations:
        for problem in (
            dated,
            taillard("ta001"),
            awkward_problem(0, 4),
            awkward_problem(1, 20, constrained=True),
            with_buffers(taillard("ta001"), seed=0),
            with_sequence_rules(with_buffers(dated, seed=0), seed=0, constrained=True),
        ):
            for algorithm in "moma", "paper":
                backwards = [list(problem.numbers)[::-1]]
                solve(problem, max_evaluations=3000, threads=2, algorithm=algorithm, warm_start=backwards)
    assert compilations.buffer == []


def test_a_search_waits_only_for_the_parts_that_it_uses():
    dated, undated = rescheduling_problem(12, seed=0), taillard("ta001")
    assert startup.parts_for(dated, "moma") == [*startup.SEARCH]
    assert startup.parts_for(undated, "moma") == [*startup.SEARCH, startup.MAKESPAN]
    assert startup.parts_for(undated, "paper") == [*startup.SEARCH, startup.PAPER]


def test_a_search_does_without_a_part_that_is_being_compiled_in_the_background(monkeypatch):
    line_model.warm_up()
    may_finish, has_begun = threading.Event(), threading.Event()
    monkeypatch.setattr(startup, "_loaded", set(startup.SEARCH))
    monkeypatch.setattr(startup, "_loading_in_background", set())
    monkeypatch.setattr(startup.Part, "is_cached", False)
    monkeypatch.setattr(startup, "precompile", lambda *_: (has_begun.set(), may_finish.wait()))
    startup.prepare_without_waiting(startup.MAKESPAN)
    has_begun.wait()
    try:
        with monkeypatch.context() as patch:
            patch.delattr(search.strategies, "breed_and_anneal_makespan")
            found = solve(taillard("ta001"), max_evaluations=50_000, threads=1)
        assert found.plan.makespan.likely < line_model.evaluate(taillard("ta001")).makespan.likely
    finally:
        may_finish.set()
    startup.prepare([startup.MAKESPAN])
    assert startup.is_loaded(startup.MAKESPAN)
