"""A short run of the tracking benchmark."""

import pytest

from agent.store.codec import decode_state, encode_state
from agent.store.history import open_history
from tests.benchmarks.tracking.floor import Month
from tests.benchmarks.tracking.reporting import STYLES, Noise
from tests.support.rig import Rig


def play(directory, seed, noise, **options):
    return Month(directory, seed, noise, blocks=12, **options).play()


@pytest.mark.parametrize("style", STYLES)
def test_a_clean_month_raises_no_doubt(tmp_path, style):
    result = play(tmp_path, 1, Noise().times(0), style=style)
    assert (result.ends_right, result.doubts_raised) == (True, 0)


@pytest.mark.parametrize(("seed", "clocks"), list(enumerate(["right", "wrong", "none"] * 2)))
def test_a_noisy_month_ends_right_with_no_operator(tmp_path, seed, clocks):
    assert play(tmp_path, seed, Noise().times(2), clocks=clocks).ends_right


@pytest.mark.parametrize("style", STYLES)
def test_a_clean_month_with_buffers_is_followed_as_far_as_its_reports_tell(tmp_path, style):
    """Finishes alone hide a load, which a new plan may then upset. Entries alone hide a move to a buffer."""
    result = play(tmp_path, 1, Noise().times(0), style=style, buffers=(2, 1, 0, 0, 3, 1))
    assert result.ends_right and not result.doubts_left
    assert result.doubts_raised == 0 or style == "finishes"
    assert result.wrong_share == 0 or style == "entries"


def test_a_noisy_month_with_large_buffers_ends_right(tmp_path):
    assert play(tmp_path, 2, Noise().times(2), buffers=(500,) * 6).ends_right


def test_a_very_noisy_history_can_be_resent_and_rebuilt_without_change(tmp_path, monkeypatch):
    sent, deliver = [], Rig.deliver
    with monkeypatch.context() as patch:
        patch.setattr(Rig, "deliver", lambda rig, *message: sent.append(message) or deliver(rig, *message))
        result = play(tmp_path, 7, Noise().times(5))
    assert result.doubts_raised and (result.ends_right or result.doubts_left)
    with open_history(tmp_path) as history:
        state, seq, now = history.rebuild(until=float("inf"))
    assert decode_state(encode_state(state)) == state

    rig = Rig(tmp_path, stations=state.tracker.stations, clock="wall")
    rig.wall = now
    for message in sent:
        rig.deliver(*message)
    with open_history(tmp_path) as history:
        assert {row.kind for row, _ in history.rows(after=seq)} <= {"block_overdue"}
    rig.close()
