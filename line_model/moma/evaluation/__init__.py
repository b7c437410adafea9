"""Scoring orders. There are five compiled evaluators, each kept for a gain in speed.

    exact.py         float64, for the front that is reported, which plain Python would take seconds to score
    incremental.py   float32 vectors, for the search: it times only what a move changes, with `estimate.py`
    screen.py        likely times alone, at 32 positions at once: it drops most moves before they are timed
    makespan.py      16-bit vectors, when only makespan counts: it tries 16 insertions at once
    lane_orders.py   the same with buffers, where it pays to keep 16 orders and move a run in each

`python -m tests.benchmarks.search --only evaluators` measures the first four, and docs/performance.md has
the figures. The recurrence is in `recurrence.py` and `buffers.py`, and the check of an order in `rules.py`.
"""
