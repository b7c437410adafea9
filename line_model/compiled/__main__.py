"""A process that `precompile` starts. It compiles the parts named as `package:loader` into the cache."""

import gc
import os
import sys
import threading
import time

from line_model.compiled.precompile import Part

_REPORT_EVERY = 0.25  # seconds
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # the compiler makes millions, and collecting often slows it down


def _report() -> None:
    while True:
        print(time.process_time(), flush=True)
        time.sleep(_REPORT_EVERY)


def _end_with_the_parent() -> None:
    """Standard input is a pipe from it, which closes however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _main(names: list[str]) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for watch in _end_with_the_parent, _report:
        threading.Thread(target=watch, daemon=True).start()
    for name in names:
        package, loader = name.split(":")
        Part(package, loader, seconds=0.0).load()
    os._exit(0)


_main(sys.argv[1:])
