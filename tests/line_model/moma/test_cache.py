"""Where kernels are kept. `run` starts a copy of the package, which compiles only its smallest kernel."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import line_model

SMALLEST_KERNEL = """
import numpy as np
from line_model.moma.runtime.stopping import new_budget, progress
assert progress(new_budget(1)) == 0
print("loaded" if progress.stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(tmp_path):
    shutil.copytree(
        Path(line_model.__file__).parent,
        tmp_path / "line_model",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def run(code, **variables):
        environment = inherited | {"XDG_CACHE_HOME": str(tmp_path / "user")} | variables
        command = [sys.executable, "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return run


@pytest.mark.parametrize(
    ("changed", "is_kept"),
    [
        ("moma/evaluation/recurrence.py", False),
        ("compiled/simd.py", False),
        ("fuzzy.py", False),
        ("simulation.py", True),
    ],
)
def test_a_change_in_any_file_that_the_search_imports_empties_the_cache(run, tmp_path, changed, is_kept):
    is_complete = "from line_model.compiled import cache; print(cache.is_complete('moma', 'part'))"
    assert run(f"{is_complete}; cache.mark_complete('moma', 'part')") == "False"
    with (tmp_path / "line_model" / changed).open("a") as source:
        source.write("# changed\n")
    assert run(is_complete) == str(is_kept)


def test_another_package_of_kernels_has_a_cache_of_its_own_that_follows_its_imports(run, tmp_path):
    fingerprints = "from line_model.compiled.cache import fingerprint as f; print(f('moma'), f('other'))"
    (tmp_path / "line_model/other/deep").mkdir(parents=True)
    (tmp_path / "line_model/other/deep/kernel.py").write_text("from line_model.simulation import MOST_RUNS")
    before = run(fingerprints).split()
    (tmp_path / "line_model/simulation.py").write_text("MOST_RUNS = 1")
    after = run(fingerprints).split()
    assert (before[0] == after[0], before[1] == after[1]) == (True, False)


def test_kernels_are_kept_where_asked_and_damage_only_costs_a_compilation(run, tmp_path):
    chosen = {"NUMBA_CACHE_DIR": str(tmp_path / "chosen")}
    assert run(SMALLEST_KERNEL, **chosen) == "compiled"
    next((tmp_path / "chosen").glob("*/*.nbi")).write_bytes(b"damaged")
    assert run(SMALLEST_KERNEL, **chosen) == "compiled"
    assert run(SMALLEST_KERNEL, **chosen) == "loaded"


def test_an_install_that_cannot_be_written_falls_back_to_the_users_cache_or_to_none(run, tmp_path):
    # Permissions would not stop root, but a file in the folder's place does.
    (in_the_way := tmp_path / "line_model/compiled/__pycache__").touch()
    assert run("from line_model.compiled import cache; print(cache.folder('moma'))").startswith(
        str(tmp_path / "user")
    )
    assert run(SMALLEST_KERNEL, XDG_CACHE_HOME=str(in_the_way)) == "compiled"
