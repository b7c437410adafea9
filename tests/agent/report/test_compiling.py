import io
import threading

import pytest
from rich.console import Console
from structlog.testing import capture_logs

from agent.planning.worker import Worker
from agent.report.compiling import shown_progress
from line_model import startup


@pytest.fixture
def not_compiled(monkeypatch):
    monkeypatch.setattr(startup, "are_compiled", lambda parts: False)


def shown(shares, **options):
    console = Console(file=io.StringIO(), **options)
    with shown_progress(console, startup.USUAL) as progress:
        for share in shares:
            progress(share)
    return console.file.getvalue()


def test_a_pipe_gets_a_line_for_each_fifth(not_compiled):
    first, *rest = shown([0, 0.1, 0.21, 0.25, 0.85, 1], force_terminal=False).splitlines()
    assert first.startswith("Compiling the solver")
    assert rest == ["20% compiled", "80% compiled", "100% compiled"]


def test_a_terminal_gets_a_bar(not_compiled):
    assert "37%" in shown([0.37], force_terminal=True, _environ={"TERM": "xterm"})


def test_nothing_is_shown_if_the_solver_is_compiled():
    startup.prepare(startup.USUAL)
    assert shown([]) == ""


def test_a_worker_logs_its_progress_and_keeps_it_for_the_readiness_check(monkeypatch):
    woken = threading.Event()
    monkeypatch.setattr(
        startup, "prepare", lambda parts, progress: [progress(x) for x in (0, 0.12, 0.15, 0.4)]
    )
    monkeypatch.setattr(startup, "prepare_without_waiting", lambda part: None)
    monkeypatch.setattr("gc.freeze", lambda: None)
    worker = Worker("search", woken.set)
    with capture_logs() as lines:
        worker.start()
        assert woken.wait(60)
    assert [line["percent"] for line in lines if "percent" in line] == [10, 40]
    assert worker.percent_compiled == 40
