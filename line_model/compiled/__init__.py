"""What every package of Numba kernels builds on: compiling, the cache, SIMD vectors and random numbers.

A kernel is a compiled function. Kernels never allocate, so Python makes the memory that they work on.
"""
