"""One agent for each state directory."""

import fcntl
import os
from pathlib import Path

from agent.errors import ServiceError


class DirectoryLock:
    """An exclusive lock that ends with its process, however that ends.

    The file also holds the number of the last committed entry. That is how a deleted or shortened
    journal is told from a new one.
    """

    def __init__(self, directory: Path) -> None:
        self._descriptor = os.open(directory / "agent.lock", os.O_RDWR | os.O_CREAT, 0o640)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._descriptor)
            raise ServiceError(
                f"the state directory {directory} is already in use by another agent"
            ) from None

    def committed(self) -> int:
        text = os.pread(self._descriptor, 20, 0)
        return int(text) if text.isdigit() else 0

    def note_committed(self, seq: int) -> None:
        os.pwrite(self._descriptor, b"%020d" % seq, 0)

    def release(self) -> None:
        os.close(self._descriptor)
