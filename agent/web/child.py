"""Slow work in a child process. On a thread it would hold Python's global lock, and so delay the line."""

import os
import pickle
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import redirect_stdout, suppress

import structlog

from agent.errors import InputError

log = structlog.get_logger()

_CPU_SECONDS, _WALL_SECONDS = 60, 180
_MEMORY_BYTES = 1024**3
_NICENESS = 10
_REFUSED = 2  # an exit status
_TOO_MUCH = "it takes more time or memory than the agent can spare. Use panelline on the command line"


def run_in_child(work: Callable[[], bytes]) -> bytes:
    """`work` must be fit to pickle. Raises InputError if it does, or if it goes beyond the child's limits."""
    variables = {
        name: value for name, value in os.environ.items() if not name.upper().startswith("PANELLINE_")
    }
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps(work),
            capture_output=True,
            env=variables | {"OPENBLAS_NUM_THREADS": "1"},  # each thread's stack would count as memory
            timeout=_WALL_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(_TOO_MUCH) from None
    if child.returncode == _REFUSED:
        raise InputError(child.stdout.decode())
    if child.returncode:
        log.error(
            "a child process failed",
            status=child.returncode,
            said=child.stderr[-2000:].decode(errors="replace"),
        )
        raise InputError(_TOO_MUCH if child.returncode < 0 else "the agent could not do it; see its log")
    return child.stdout


def _main() -> int:
    os.nice(_NICENESS)
    for limit, most in ((resource.RLIMIT_CPU, _CPU_SECONDS), (resource.RLIMIT_DATA, _MEMORY_BYTES)):
        with suppress(ValueError, OSError):  # a lower limit is in force already
            resource.setrlimit(limit, (most, most))
    try:
        with redirect_stdout(sys.stderr):
            answer, status = pickle.load(sys.stdin.buffer)(), 0
    except InputError as error:
        answer, status = str(error).encode(errors="replace"), _REFUSED
    except MemoryError:
        answer, status = _TOO_MUCH.encode(), _REFUSED
    sys.stdout.buffer.write(answer)
    return status


if __name__ == "__main__":
    sys.exit(_main())
