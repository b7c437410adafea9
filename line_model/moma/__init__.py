"""The compiled multi-objective memetic algorithm (MOMA). `search.py` is the way in.

Blocks are numbers here, an order is an array of them, and all three objectives are minimised.
Kernels never allocate: each module has a Python function that makes its workspace.
"""
