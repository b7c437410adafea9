"""One month of the closed-loop benchmark, which has the figures for many."""

from contextlib import closing

from tests.benchmarks.closed_loop.calibration import tally
from tests.benchmarks.closed_loop.loop import play
from tests.benchmarks.closed_loop.month import draw_month
from tests.benchmarks.closed_loop.policies import Agent, Foreman


def test_a_month_goes_better_than_under_a_foreman_and_its_chances_beat_the_late_flags(tmp_path):
    month = draw_month(0)
    with closing(Agent(tmp_path, max_evaluations=3000)) as agent:
        ours, completed = play(month, agent)
        chances, flags = (tally(agent, month, completed, by_estimates=each) for each in (False, True))
    foremans, _ = play(month, Foreman(urgent_first=True))
    assert ours.urgent_on_time_percent >= foremans.urgent_on_time_percent
    assert ours.all_on_time_percent > foremans.all_on_time_percent
    assert ours.total_lateness_hours < foremans.total_lateness_hours
    assert chances.brier_score < flags.brier_score and chances.coverage > flags.coverage
