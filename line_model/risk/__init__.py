"""Planning for a line that is disrupted: how likely each block is to be on time, and the best plan for that.

`conditions` describes how a line really behaves. `forecast` samples its future, with NumPy alone.
`refinement` searches for the sequence that costs least under a `goals.Goal`, with compiled kernels.
"""
