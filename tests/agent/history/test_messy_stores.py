"""Stores that nobody tidied: a simulated plant's with noisy reports, and those that a release wrote."""

import json

import pytest

from agent.cli.main import main
from tests.benchmarks.history_accuracy import judge
from tests.benchmarks.tracking.reporting import Noise
from tests.release.test_stores import ARCHIVES, ReopenedRig, Store

CLEAN = Noise().times(0)


@pytest.mark.parametrize(
    ("options", "most_wrong", "most_unknown"),
    [
        ({"noise": CLEAN, "buffers": [0, 1, 0, 0, 2, 0]}, 1e-5, 1e-5),
        ({"noise": CLEAN, "style": "finishes", "buffers": [0, 1, 0, 0, 2, 0]}, 1e-5, 1 / 7),
        ({"noise": Noise().times(3)}, 0.01, 0.1),
        ({"noise": Noise(), "clocks": "wrong"}, 0.01, 0.1),
    ],
    ids=["clean", "finishes only", "noisy", "wrong clocks"],
)
def test_the_figures_hold_against_the_plants_truth(tmp_path, options, most_wrong, most_unknown):
    verdict = judge(tmp_path, 1, blocks=6, **options)
    assert verdict.wrong_time <= most_wrong and verdict.unknown_time <= most_unknown
    assert verdict.right_completions > 0.8 and not verdict.wrong_completions and not verdict.is_surely_wrong


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.name.removesuffix(".tar.xz"))
def test_a_released_store_has_a_history_before_and_after_its_migration(archive, tmp_path, capsys):
    store = Store(archive, tmp_path)

    def history():
        assert main(["history", "--state-dir", str(store.directory), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    before = history()
    requests = [each for each in before["changes"][::-1] if each["via"] != "agent"]
    assert before["totals"]["built"] == store.recorded["state"]["built"]
    assert {each["who"] for each in requests} == {"Not recorded"}
    assert {payload["id"] for _, payload in store.recorded["requests"]} <= {
        each["request"] for each in requests
    }
    first = before["blocks"][-1]
    assert (first["id"], first["result"], first["first_plan"]["version"]) == ("H0-0", "on_time", 1)
    assert all(None not in stay.values() for stay in first["stays"])
    assert all(each["working_minutes"] > 0 for each in before["stations"])
    assert (before["start"], before["working_minutes"] < 3 * 24 * 60) == (first["entry_time"], True)
    assert [each["completion_time"] for each in before["blocks"] if each["id"] in ("S1", "S2")] == [None] * 2
    ReopenedRig(store).close()
    capsys.readouterr()
    assert history()["blocks"] == before["blocks"]
