"""Read a problem file or a planner's sheet, told apart by their content."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from agent.errors import InputError
from agent.files.problem_json import read_problem_json
from agent.files.sheet.cells import Grid
from agent.files.sheet.formats.delimited import delimited_grid
from agent.files.sheet.formats.encoding import readings
from agent.files.sheet.formats.flow_shop import flow_shop_grids
from agent.files.sheet.formats.workbooks import choose_grid, workbook_grids
from agent.files.sheet.options import Context, SheetOptions
from agent.files.sheet.pipeline import read_grid
from agent.files.stations import in_line_order
from agent.files.work import Work
from agent.text import printable

LARGEST_FILE = 32 * 1024 * 1024
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s\0]*\{")
_MARKUP_START = re.compile(r"[\ufeff\s]*(<(\?xml|!doctype|html|table|meta|head)|MIME-Version)", re.IGNORECASE)


def read_work(path: Path, context: Context | None = None) -> Work:
    """Raises InputError, naming the file and the place."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return read_content(data, str(path), context)


def read_content(data: bytes, name: str, context: Context | None = None) -> Work:
    """The same for a file's bytes. `Work.account` says how they were read."""
    try:
        with _collector_paused():
            return _read(data, name, context or Context())
    except InputError as error:
        raise InputError(f"{printable(name)}: {error}") from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large sheet makes a million objects that all stay alive. Searching them for cycles is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(data: bytes, name: str, context: Context) -> Work:
    if not data.strip():
        raise InputError("the file is empty")
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than {LARGEST_FILE // 2**20} MB")
    if (grids := workbook_grids(data)) is not None:
        work = read_grid(choose_grid(grids, context.options), context)
    elif name.lower().endswith(".json") or _JSON_START.match(data):
        if flags := [option for option, value in vars(context.options).items() if value]:
            raise InputError(f"--{flags[0].replace('_', '-')} is for sheets, and this is a JSON problem file")
        return read_problem_json(data)
    else:
        work = _read_text(data, context)
    return in_line_order(work, context.line_stations)


def _read_text(data: bytes, context: Context) -> Work:
    """A doubtful encoding is refused only if it changes the blocks or the stations."""
    texts = readings(data, context.options.encoding)
    works, faults = [], []
    for encoding, text in texts.items():
        try:
            works.append(read_grid(_text_grid(text, encoding, context.options), context))
        except InputError as fault:
            faults.append(fault)
    if not works:
        raise faults[0]
    if len(set(works)) > 1:
        choices = " or ".join(f"{_sample(text)!r} (--encoding {name})" for name, text in texts.items())
        raise InputError(f"its encoding cannot be told: the text could be {choices}")
    if len({tuple(item.notes for item in work.items) for work in works}) > 1:
        return works[0].noting(
            f"its notes could be in {' or '.join(texts)}. If they look wrong, give --encoding"
        )
    return works[0]


def _text_grid(text: str, encoding: str, options: SheetOptions) -> Grid:
    if _MARKUP_START.match(text):
        raise InputError("this is a web page or XML, whatever its name. Open it in Excel and save it as xlsx")
    if instances := flow_shop_grids(text.removeprefix("\ufeff"), options.rows):
        return choose_grid(instances, options)
    return delimited_grid(text, encoding, options.id_column)


def _sample(text: str) -> str:
    match = re.search(r"[A-Za-z]{0,10}[^\x00-\x7f]{1,10}\w{0,10}", text)
    return match[0] if match else ""
