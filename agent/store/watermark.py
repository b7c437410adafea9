"""How a deleted, shortened or restored journal is told from the one that the agent last wrote."""

import os
from pathlib import Path

FILE_NAME = "watermark"
_SEAL_NAME = "seal"
_DIGITS = 20


class Watermark:
    """The number of the last committed entry, in a file beside the journal.

    It is written after the commit and never synced. So it may lag behind the journal, but never leads.
    Behind the number stands the status time of an empty file, the seal, which no copy can take along.
    """

    def __init__(self, directory: Path) -> None:
        seal = directory / _SEAL_NAME
        if not seal.exists():
            seal.touch()
        self._seal = b"%0*d" % (_DIGITS, seal.stat().st_ctime_ns)
        self._descriptor = os.open(directory / FILE_NAME, os.O_RDWR | os.O_CREAT, 0o644)

    @property
    def is_original(self) -> bool:
        """Whether it was written in this very directory. Format 1 had no seal, and is believed."""
        text = os.pread(self._descriptor, 2 * _DIGITS, 0)
        return text.isdigit() and text[_DIGITS:] in (self._seal, b"")

    def read(self) -> int:
        return _number_in(os.pread(self._descriptor, _DIGITS, 0))

    def write(self, seq: int) -> None:
        os.pwrite(self._descriptor, b"%0*d%s" % (_DIGITS, seq, self._seal), 0)

    def close(self) -> None:
        os.close(self._descriptor)


def last_committed(directory: Path) -> int:
    """For a reader, which must not make the file."""
    try:
        return _number_in((directory / FILE_NAME).read_bytes()[:_DIGITS])
    except FileNotFoundError:
        return 0


def _number_in(text: bytes) -> int:
    return int(text) if text.isdigit() else 0
