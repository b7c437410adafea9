"""Parallel lines in plain Python: which line takes which block, and what follows from that.

    sequences.py     a plan for several lines, as ids and as block numbers
    eligibility.py   the lines that may take a block, or a chain of blocks that follow one another
    dispatch.py      giving the blocks of a plain sequence to the lines, one at a time
    entries.py       the times of a plan, in order of entry
    split.py         one line's part of a plan, as a problem with one line
    mending.py       the nearest plan that keeps every rule

Lines are numbered by their place in `Problem.lines`. The compiled search is in `line_model.lines`.
"""
