"""The times in which the line may have worked unheard, so that a silent station cannot be taken for idle."""

from dataclasses import dataclass

from agent.history.facts import DAWN
from agent.line import entries
from agent.line.state import LineState
from agent.store import format_1

_MOMENT = 60.0  # seconds; reports this close together are one piece of news


@dataclass
class Silences:
    """Instants are by the agent's clock."""

    last_entry: float = DAWN
    last_news: float = DAWN
    news_before: float = DAWN
    deaf_since: float | None = None
    """Messages may have been lost from then until the clock next moves."""

    def ended_by(
        self, record: entries.Record, state: LineState | format_1.State
    ) -> tuple[float, float] | None:
        """The first and last instant of such a time. The record has been applied to the state."""
        entry, now = record.entry, record.now
        if isinstance(entry, entries.BlockObserved) and now > self.last_news + _MOMENT:
            self.news_before, self.last_news = self.last_news, now
        has_lost_session = isinstance(entry, entries.SessionStarted) and state.possible_gap is not None
        if has_lost_session or isinstance(entry, entries.MessagesDropped | entries.StoreRestored):
            self.deaf_since = self.deaf_since or self.last_entry
        elif isinstance(state, LineState) and state.gap and state.gap.since == now:
            self.deaf_since = self.deaf_since or self.news_before
        self.last_entry = now
        if self.deaf_since is None or now <= self.deaf_since:
            return None
        since, self.deaf_since = self.deaf_since, None
        return since, now
