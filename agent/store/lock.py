"""One agent for each state directory."""

import fcntl
import os
from pathlib import Path

from agent.errors import ServiceError


class DirectoryLock:
    """An exclusive lock that ends with its process, however that ends.

    It is on the directory itself, so there is no lock file that someone could take for stale and delete.
    """

    def __init__(self, directory: Path) -> None:
        self._descriptor = os.open(directory, os.O_RDONLY)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._descriptor)
            raise ServiceError(
                f"the state directory {directory} is already in use by another agent"
            ) from None

    def close(self) -> None:
        os.close(self._descriptor)
