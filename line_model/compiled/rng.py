"""Random numbers (SplitMix64), one stream per thread, so that a seed fixes the result."""

import hashlib
import math

import numpy as np

from line_model.compiled.jit import Record, inlined, new_record

_STATE = np.dtype([("counter", np.uint64)])
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


def new_rng(seed: int, stream: int) -> Record:
    """A generator that shares nothing with that of another seed or stream."""
    rng = new_record(_STATE)
    rng["counter"] = int.from_bytes(hashlib.sha256(f"{seed}/{stream}".encode()).digest()[:8])
    return rng


@inlined
def uniform(rng: Record) -> float:
    """At least 0 and less than 1."""
    rng.counter += _STEP
    bits = rng.counter
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inlined
def random_below(rng: Record, count: int) -> int:
    """One of 0 to count - 1."""
    return int(uniform(rng) * count)


@inlined
def exponential(rng: Record) -> float:
    """Exponentially distributed, with mean 1."""
    return -math.log(1.0 - uniform(rng))
