import openpyxl
import pytest

from agent.errors import InputError
from agent.files.reading import read_work
from agent.files.sheet.options import Context, SheetOptions


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or a workbook as a file. Keywords are sheet options, or the context's."""

    def read(content, name="blocks.csv", **options):
        path = tmp_path / name
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        context = {
            key: options.pop(key)
            for key in ("zone", "line_stations", "whole", "today", "kinds", "lines")
            if key in options
        }
        return read_work(path, Context(SheetOptions(**options), **context))

    return read


@pytest.fixture
def refusal(read):
    """The message with which that file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return refusal
