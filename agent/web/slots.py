"""Limits on the server's threads that slow routes may take, so that /healthz always finds one."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from werkzeug.exceptions import ServiceUnavailable

THREADS = 40
"""The server's. All slots together must stay well below this."""

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


class Slots:
    """A decorator for routes. While `count` of them are running, one more is answered with 503 at once."""

    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)

    def __call__(self, route: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
        @wraps(route)
        def limited(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Answer:
            if not self._free.acquire(blocking=False):
                raise ServiceUnavailable("the agent is busy with other requests; try again", retry_after=1)
            try:
                return route(*args, **kwargs)
            finally:
                self._free.release()

        return limited
