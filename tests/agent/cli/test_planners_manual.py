"""The `sh` examples in the planners' pages work as printed."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from agent.cli.main import main

DOCS = Path(__file__).parents[3] / "docs"
COMMANDS = [
    line
    for page in ("planners.md", "simulation.md", "lines.md")
    for example in re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    for line in example.splitlines()
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[1])
def test_an_example_runs(command, tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PANELLINE_MAX_EVALUATIONS", "1000")
    assert main(shlex.split(command)[1:]) == 0
