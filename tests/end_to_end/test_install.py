"""The product as a customer installs it, away from the checkout."""

import json
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import psutil
import pytest

from agent.demo.agent_process import AgentProcess
from agent.demo.broker import local_broker
from line_model.compiled import cache
from tests.support.messages import block
from tests.support.probe import Probe
from tests.support.programs import require

CHECKOUT = Path(__file__).parents[2]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_wheel(directory):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", directory, CHECKOUT, cwd=directory)
    return next(directory.glob("*.whl")).as_uri()


def as_git_url(directory):
    """A repository of the working tree, so that changes which are not committed are tested too."""
    git, repository = require("git"), directory / "repository"
    for package in ("agent", "line_model"):
        shutil.copytree(CHECKOUT / package, repository / package)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(CHECKOUT / name, repository)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run(git, *words, cwd=repository)
    return f"git+file://localhost{repository}"  # pip 23 takes a URL with no host for a path


def processes_of(directory):
    return [
        each
        for each in psutil.process_iter(["cmdline"])
        if str(directory) in " ".join(each.info["cmdline"] or [])
    ]


@pytest.mark.timeout(600)
@pytest.mark.parametrize(("package", "compiles"), [(as_wheel, True), (as_git_url, False)])
def test_demo_solve_and_run_work_when_installed(package, compiles, tmp_path, cleanup, monkeypatch):
    same_numba = [] if compiles else [f"numba=={version('numba')}"]
    if not compiles:  # once is enough, so this one borrows the checkout's kernels
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(Path(cache.folder("moma")).parent))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    run(
        tmp_path / "venv/bin/pip",
        "install",
        "--no-compile",
        f"panelline[demo] @ {package(tmp_path)}",
        *same_numba,
        cwd=tmp_path,
    )
    panelline = str(tmp_path / "venv/bin/panelline")

    story = " ".join(run(panelline, "demo", "--use-broker", "nats", cwd=tmp_path).split())
    assert all(text in story for text in ("Old sequence", "New sequence", "all 24 blocks are built"))
    assert "Compiling" in story or not compiles
    assert processes_of(tmp_path) == []

    case = CHECKOUT / "tests/data/cases/n010-1.json"
    solve = [panelline, "solve", case, "--max-evaluations", "20000", "--json"]
    solved, by_paper = (json.loads(run(*solve, *goal, cwd=tmp_path)) for goal in ([], ["--goal", "paper"]))
    assert len(solved["plan"]["sequence"]) == 10 and by_paper["plan"] in solved["front"]

    broker = cleanup.enter_context(local_broker(tmp_path))
    agent = AgentProcess(tmp_path, f"mqtt://127.0.0.1:{broker.port}")
    agent.command[: agent.command.index("run")] = [panelline]
    cleanup.enter_context(agent)
    probe = cleanup.enter_context(closing(Probe(broker.port)))
    probe.request("orders/urgent", {"id": "u", "blocks": [block(name, [10] * 7) for name in "AB"]})
    assert probe.latest("plan")["fallback"] is False
    assert agent.get("/")[0] == 200


def test_a_demo_that_is_told_to_stop_leaves_no_process_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-u", "-m", "agent", "demo", "--keep-running"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        next(line for line in demo.stdout if line.startswith("Minute"))
        started = processes_of(tmp_path)
        demo.send_signal(signal.SIGTERM)
    assert (len(started), processes_of(tmp_path), list(tmp_path.iterdir())) == (2, [], [])
