"""Telling the kinds of workbook apart by their content, and choosing the worksheet that holds the blocks."""

from collections.abc import Sequence

from agent.errors import InputError
from agent.files.account import some_of
from agent.files.sheet.cells import Grid, quoted, trim
from agent.files.sheet.formats.worksheet import open_archive, refusing_damage
from agent.files.sheet.layout.header import has_times, header_width
from agent.files.sheet.options import SheetOptions
from agent.files.sheet.remarks import flag
from agent.files.sheet.vocabulary import PLAIN_IDS

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def workbook_grids(data: bytes) -> list[Grid] | None:
    """None if it is no workbook. The libraries are slow to import, so each is loaded when it is needed."""
    if data.startswith(_OLD_OFFICE):
        from agent.files.sheet.formats.xls import xls_grids

        with refusing_damage("xls"):
            return xls_grids(data)
    if not data.startswith(_ZIP):
        return None
    with refusing_damage("xlsx"):
        archive = open_archive(data)
        if "content.xml" not in archive.namelist():
            from agent.files.sheet.formats.xlsx import xlsx_grids

            return xlsx_grids(data)
    from agent.files.sheet.formats.ods import ods_grids

    with refusing_damage("ods"):
        return ods_grids(data, archive.read("content.xml"))


def choose_grid(grids: Sequence[Grid], options: SheetOptions) -> Grid:
    """One that is headed `block` goes before one with another word for it, and that before one with none."""
    if options.sheet is not None:
        return _named(grids, options.sheet)
    visible = [grid for grid in grids if not grid.hidden]
    tables = (
        [grid for grid in visible if header_width(grid.rows, options.id_column, PLAIN_IDS)]
        or [grid for grid in visible if header_width(grid.rows, options.id_column) and has_times(grid.rows)]
        or [grid for grid in visible if has_times(grid.rows)]
    )
    if len(tables) > 1:
        kind = "instances" if tables[0].only_times else "sheets"
        raise InputError(
            f"the {kind} {', '.join(quoted(grid.name) for grid in tables[:40])} all hold blocks. "
            f"Choose with {flag('sheet', tables[0].name)} or another"
        )
    return tables[0] if tables else max(visible, key=lambda grid: len(grid.rows), default=Grid("", []))


def _named(grids: Sequence[Grid], name: str) -> Grid:
    for grid in grids:
        if trim(grid.name).casefold() == trim(name).casefold():
            return grid
    raise InputError(f"--sheet {quoted(name)} is not one of {some_of([quoted(grid.name) for grid in grids])}")
