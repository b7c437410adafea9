"""Whatever the agent accepts, the history can read, agrees with its count, and counts no minute twice."""

import random

import pytest

from agent.history import lookback
from agent.history.archive import Archive
from agent.line.tracking import tracker
from agent.messages.instants import parse_instant
from tests.support.messages import START
from tests.support.random_messages import RandomMessages


@pytest.mark.parametrize("seed", [1, 2])
def test_the_history_follows_random_messages(make_rig, look_back, monkeypatch, seed):
    monkeypatch.setattr(tracker, "BUILT_BLOCKS_KEPT", 10)
    monkeypatch.setattr(lookback, "_ENTRIES_BETWEEN_SAVES", 50)
    chance = random.Random(seed)
    rig = make_rig(
        clock=("events", "wall")[seed % 2],
        calendar={"shifts": ["06:00-14:00"]} if seed % 3 == 1 else None,
        buffers=[1, 0] if seed % 4 > 1 else (),
        goal="insert_only",
        max_evaluations=50,
    )
    messages, past = RandomMessages(chance, lambda: rig.journal.state), look_back(rig, Archive.own)
    rig.deliver(*messages.backlog())
    for number in range(1, 151):
        message = messages.draw()
        rig.wall = START + 60 * messages.minute
        rig.deliver(*message)
        if number % 25 == 0:
            review = past.review()
            assert review.totals.built == rig.journal.state.tracker.built()
    cut = chance.uniform(*((parse_instant(each) - START) / 60 for each in (review.start, review.end)))
    for whole, before, after in zip(past.times(), past.times(end=cut), past.times(start=cut), strict=True):
        assert min(whole) >= 0
        assert whole == pytest.approx(tuple(map(sum, zip(before, after, strict=True))), abs=0.005)
    assert past.review(end=cut).totals.built + past.review(start=cut).totals.built == review.totals.built
    assert all(past.steps(block.id) for block in past.blocks())
    resumed = look_back(rig)
    assert (resumed.review(), resumed.blocks()) == (review, past.blocks())
