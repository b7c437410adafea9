"""How a deleted or shortened journal is told from a new one."""

import os
from pathlib import Path

FILE_NAME = "watermark"
_DIGITS = 20


class Watermark:
    """The number of the last committed entry, in a file beside the journal.

    It is written after the commit and never synced. So it may lag behind the journal, but never leads.
    """

    def __init__(self, directory: Path) -> None:
        self._descriptor = os.open(directory / FILE_NAME, os.O_RDWR | os.O_CREAT, 0o644)

    def read(self) -> int:
        text = os.pread(self._descriptor, _DIGITS, 0)
        return int(text) if text.isdigit() else 0

    def write(self, seq: int) -> None:
        os.pwrite(self._descriptor, b"%0*d" % (_DIGITS, seq), 0)

    def close(self) -> None:
        os.close(self._descriptor)
