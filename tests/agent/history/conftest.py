from contextlib import closing

import pytest

from agent.history.archive import Archive, Page
from agent.history.figures.lists import built_blocks, logged_changes
from agent.history.figures.story import story
from agent.history.lookback import Lookback
from agent.history.period import Period
from tests.support.messages import START


class Past:
    """A look back on a rig's store, which reads on at each question. Times are minutes from START."""

    def __init__(self, rig, lookback):
        self.rig, self.lookback = rig, lookback

    def _now(self):
        self.lookback.catch_up()
        return self.lookback.now(self.rig.wall)

    def review(self, start=None, end=None):
        period = Period(*(None if minute is None else START + 60 * minute for minute in (start, end)))
        review = self.lookback.review(period, self._now())
        assert max(sum(times_of(each)) for each in review.stations) == pytest.approx(
            review.working_minutes, abs=0.005
        )
        return review

    def times(self, start=None, end=None):
        return [times_of(station) for station in self.review(start, end).stations]

    def blocks(self):
        return list(built_blocks(self.lookback.source(self._now()), Period(), Page()))[::-1]

    def changes(self):
        return list(logged_changes(self.lookback.source(self._now()), Period(), Page()))[::-1]

    def steps(self, block_id):
        return story(self.lookback.source(self._now()), block_id).steps


def times_of(station):
    states = "working", "blocked", "idle", "down", "unknown"
    return tuple(getattr(station, f"{state}_minutes") for state in states)


@pytest.fixture
def look_back(cleanup):
    def look(rig, archive=Archive.copy):
        directory = rig.settings.state_dir
        return Past(
            rig, cleanup.enter_context(closing(Lookback(directory, rig.settings, archive(directory))))
        )

    return look
