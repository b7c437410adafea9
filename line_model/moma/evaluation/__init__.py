"""Scoring orders. There are three compiled evaluators, each kept for a measured gain in speed.

    exact.py         float64, for the front that is reported, which plain Python would take seconds to score
    incremental.py   float32 vectors, for the search: it times only what a move changes, with `estimate.py`
    makespan.py      16-bit vectors, when only makespan counts: it tries 16 insertions at once

`python -m tests.benchmarks.search --only evaluators` measures each beside the next simpler one, and
docs/performance.md has the figures. Their forms of the blocking recurrence are all in `recurrence.py`.
"""
