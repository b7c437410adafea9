"""The engine's promises under random messages and stalls. `tests.benchmarks.storms` runs many more."""

from contextlib import closing

import pytest

from tests.support.storm import Storm


@pytest.mark.parametrize("seed", range(4))
def test_the_best_plan_goes_out_in_time_and_nothing_raises_or_sets_the_rules_at_odds(tmp_path, seed):
    with closing(Storm(tmp_path, seed)) as storm:
        storm.run(100)
    assert storm.plans_checked


@pytest.mark.parametrize("seed", range(4, 8))
def test_so_it_is_with_buffers_pairs_and_spacing(tmp_path, seed):
    with closing(Storm(tmp_path, seed, with_layout=True)) as storm:
        storm.run(100)
    assert storm.plans_checked
