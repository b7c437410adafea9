"""Looking back from another process than the agent's. Nothing in the store is changed."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from agent.history.archive import Archive, Page
from agent.history.figures.lists import built_blocks, logged_changes
from agent.history.lookback import Lookback
from agent.history.period import Period
from agent.history.presence import Presence
from agent.history.sheets import period_sheets, workbook
from agent.settings import Settings


@contextmanager
def read_store(settings: Settings, presence: Presence | None = None) -> Iterator[tuple[Lookback, float]]:
    """The look-back with every entry in it, and the last instant for which the line was watched."""
    settings = presence.applied_to(settings) if presence else settings
    with closing(Archive.copy(settings.state_dir)) as archive:
        lookback = Lookback(settings.state_dir, settings, archive)
        lookback.catch_up()
        last = lookback.last_entry_time
        yield lookback, lookback.now(max(last, presence.watched_until(time.time()))) if presence else last


def period_workbook(settings: Settings, period: Period, now: float) -> bytes:
    with read_store(settings) as (lookback, _):
        source = lookback.source(now)
        blocks, changes = built_blocks(source, period, Page()), logged_changes(source, period, Page())
        return workbook(period_sheets(lookback.review(period, now), list(blocks), list(changes)))
