"""How well past forecasts held, so that a yard can check them."""

from statistics import fmean

from agent.line.experience import OUTCOMES_KEPT
from agent.line.state import LineState
from agent.messages.learned import TrackRecord


def track_record(state: LineState) -> TrackRecord:
    """Over the last blocks built, each judged by the first forecast that a plan gave for it."""
    experience, tracker = state.experience, state.tracker
    recent = (experience.outcome_of(passage, tracker.stations) for passage in tracker.passages)
    outcomes = [*experience.outcomes, *filter(None, recent)][-OUTCOMES_KEPT:]
    dated = [
        (chance, on_time) for chance, on_time, _ in outcomes if chance is not None and on_time is not None
    ]
    return TrackRecord(
        blocks=len(outcomes),
        within_p10_p90=_mean([each.within_p10_p90 for each in outcomes]),
        forecast_on_time=_mean([chance for chance, _ in dated]),
        actual_on_time=_mean([on_time for _, on_time in dated]),
        brier_score=_mean([(chance - on_time) ** 2 for chance, on_time in dated]),
    )


def _mean(values: list[float]) -> float | None:
    return round(fmean(values), 3) if values else None
