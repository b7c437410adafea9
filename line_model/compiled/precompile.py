"""Filling the cache from two other processes, which is quicker and frees the compiler's memory after."""

import importlib
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple

from line_model.compiled import cache

_PROCESSES = 2


class Part(NamedTuple):
    """Kernels that are compiled together, by the function `loader` in the package's `kernels.py`."""

    package: str
    loader: str
    seconds: float
    """Roughly the processor time that compiling takes, by which work is shared out and progress is told."""

    @property
    def is_cached(self) -> bool:
        """Whether some earlier run left all its kernels in the cache."""
        return cache.is_complete(self.package, self.loader)

    def load(self) -> None:
        """Load the kernels into this process, and compile those that are not in the cache."""
        getattr(importlib.import_module(f"line_model.{self.package}.kernels"), self.loader)()
        cache.mark_complete(self.package, self.loader)


def precompile(parts: Sequence[Part], progress: Callable[[float], None] | None = None) -> None:
    """Compile what the cache lacks and can keep. If that fails, `Part.load` will compile what is missing."""
    missing = [part for part in parts if not part.is_cached and cache.is_writable(part.package)]
    if not missing or not os.path.basename(sys.executable).lower().startswith("python"):  # or it is embedded
        return
    shares = _share_out(missing)
    with ExitStack() as running:
        try:
            processes = [running.enter_context(_start(share)) for share in shares]
        except OSError:
            return
        _follow(processes, [sum(part.seconds for part in share) for share in shares], progress)


def _share_out(parts: list[Part]) -> list[list[Part]]:
    shares: list[list[Part]] = [[] for _ in parts[:_PROCESSES]]
    for part in sorted(parts, key=lambda part: part.seconds, reverse=True):
        min(shares, key=lambda share: sum(each.seconds for each in share)).append(part)
    return shares


def _start(parts: list[Part]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [
            sys.executable,
            "-P",
            "-m",
            "line_model.compiled",
            *(f"{part.package}:{part.loader}" for part in parts),
        ],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _follow(
    processes: list["subprocess.Popen[bytes]"],
    expected: list[float],
    progress: Callable[[float], None] | None,
) -> None:
    """Each process prints the processor time that it has used, which a busy machine does not inflate."""
    done = [0.0] * len(processes)
    while min(done) < 1:
        for index, process in enumerate(processes):
            line = process.stdout.readline() if process.stdout else b""
            with suppress(ValueError):  # a library may print too
                done[index] = _short_of_one(float(line) / expected[index]) if line else 1.0
        if progress is not None and min(done) < 1:
            progress(
                sum(share * seconds for share, seconds in zip(done, expected, strict=True)) / sum(expected)
            )


def _short_of_one(share: float) -> float:
    """Nearly the share itself at first. On a slow processor it goes on rising, ever more slowly."""
    return float(0.99 * share / (1 + share**4) ** 0.25)
