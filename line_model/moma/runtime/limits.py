"""The limits that the caller sets on a search. `stopping.py` holds the threads to them."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Limits:
    """When to stop, and whom to tell how far the search is."""

    seconds: float | None
    evaluations: int | None
    cancel: threading.Event | None = None
    progress: Callable[[float, int], None] | None = None
    began: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        """Seconds since the search began."""
        return time.monotonic() - self.began
