"""The cells that give a block's pair, kind and lines, and those that give a saved plan's layout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from agent.files.layout_text import parse_buffers, parse_spacing
from agent.files.sheet.cells import Cell, GridRow, as_text, quoted
from agent.files.sheet.layout.table import Table
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import CellError, Remarks
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.roles.saved_plan import is_saved_plan
from agent.files.sheet.values.fields import known_as, read_id, read_ids
from agent.files.sheet.values.line_names import read_lines
from agent.files.sheet.values.pairs import leaders_in
from agent.files.sheet.vocabulary import NO, NO_BLOCK, NOTHING, squeeze
from agent.files.work import Work, WorkItem
from line_model import Line

_Value = TypeVar("_Value")


class SheetRules:
    """Reads those cells when it is made, and enters what fails in the remarks.

    With a row for each operation, any of a block's rows may give a value, but no two may differ.
    """

    def __init__(
        self, table: Table, roles: Roles, ids: Mapping[GridRow, str], context: Context, remarks: Remarks
    ) -> None:
        self._table, self._roles, self._ids, self._remarks = table, roles, ids, remarks
        self._known_ids, self._whole = set(ids.values()), context.whole
        self._buffers = self._for_the_plan("buffers", lambda cell: parse_buffers(as_text(cell)))
        self._spacing = self._for_the_plan("spacing", lambda cell: parse_spacing(as_text(cell)))
        self._kind_names = [*context.kinds, *(rule.kind for rule in self._spacing or ())]
        saved_lines = self._for_the_plan("all_lines", _saved_names) or ()
        self._line_names = list(dict.fromkeys((*saved_lines, *context.lines)))
        self._follows = self._with_pairs(self._by_block("follows", self._leader))
        self._kinds = self._by_block("kind", self._kind)
        self._allowed = self._by_block("lines", self._lines)
        self._planned = self._by_block("line", self._line)
        named = {*self._planned.values()}.union(*self._allowed.values())
        self._all_lines = saved_lines or sorted(named)

    def applied_to(self, work: Work) -> Work:
        is_ruled = self._follows or self._kinds or self._allowed or self._planned
        return replace(
            work,
            items=tuple(map(self._ruled, work.items)) if is_ruled else work.items,
            buffers=self._buffers,
            spacing=self._spacing,
            lines=tuple(map(Line, self._all_lines)),
        )

    def _ruled(self, item: WorkItem) -> WorkItem:
        name = item.block.id
        block = replace(
            item.block,
            follows=self._follows.get(name),
            kind=self._kinds.get(name),
            lines=self._allowed.get(name, ()),
        )
        return replace(item, block=block, line=self._planned.get(name))

    def _by_block(self, field: str, read: Callable[[Cell], _Value | None]) -> dict[str, _Value]:
        return self._gathered(field, read, self._ids)

    def _for_the_plan(self, field: str, read: Callable[[Cell], _Value | None]) -> _Value | None:
        return (
            self._gathered(field, read, dict.fromkeys(self._ids, "")).get("")
            if field in self._roles.fields
            else None
        )

    def _gathered(
        self, field: str, read: Callable[[Cell], _Value | None], owners: Mapping[GridRow, str]
    ) -> dict[str, _Value]:
        column = self._roles.fields.get(field)
        if column is None:
            return {}
        first: dict[str, tuple[_Value, GridRow]] = {}
        for row, owner in owners.items():
            try:
                value = None if row[column.index] == "" else read(row[column.index])
                if value and first.setdefault(owner, (value, row))[0] != value:
                    raise CellError(
                        f"{quoted(row[column.index])} differs from {self._table.place(first[owner][1])}"
                    )
            except ValueError as error:
                place, way_out = self._table.place(row), f"To do without it, give {column.ignoring}"
                self._remarks.fail(place, f"{place}, {column}:", CellError(str(error)), way_out)
        return {owner: value for owner, (value, _) in first.items()}

    def _says_nothing(self, cell: Cell) -> bool:
        text = as_text(cell)
        return text not in self._known_ids and (text in NOTHING or squeeze(text) in NO | NO_BLOCK)

    def _leader(self, cell: Cell) -> str | None:
        if self._says_nothing(cell) or not (ids := read_ids(cell, self._known_ids)):
            return None
        if len(ids) > 1:
            raise CellError(
                f"{quoted(cell)} names {len(ids)} blocks, and a block can directly follow only one"
            )
        if ids[0] in self._known_ids or not self._whole:
            return ids[0]
        if not is_saved_plan(self._table):
            raise CellError(f"the sheet has no block {quoted(ids[0])}")
        # The live plan's first block may follow one that is on the line.
        self._remarks.note(f"the plan has no block {quoted(ids[0])}, so the rule to follow it is left out")
        return None

    def _with_pairs(self, follows: dict[str, str]) -> dict[str, str]:
        if (column := self._roles.fields.get("pair")) is None:
            return follows
        cells = self._by_block(
            "pair",
            lambda cell: None if self._says_nothing(cell) else known_as(as_text(cell), self._known_ids),
        )
        leaders = leaders_in(cells, list(dict.fromkeys(self._ids.values())), column, self._remarks)
        if leaders is None:
            del self._roles.fields["pair"]
            return follows
        for name, leader in leaders.items():
            if follows.get(leader) != name and follows.setdefault(name, leader) != leader:
                self._remarks.faults.append(
                    f"{column} pairs block {quoted(name)} with {quoted(leader)}, "
                    f"but it follows {quoted(follows[name])}"
                )
        return follows

    def _kind(self, cell: Cell) -> str | None:
        if cell in NOTHING and cell not in self._kind_names:
            return None
        return _spelt_as(read_id(" ".join(cell.split()) if isinstance(cell, str) else cell), self._kind_names)

    def _lines(self, cell: Cell) -> tuple[str, ...]:
        """The first spelling of a line that nothing else names becomes its name."""
        names = read_lines(cell, self._line_names)
        self._line_names += [name for name in names if name not in self._line_names]
        return tuple(name for name in self._line_names if name in names)

    def _line(self, cell: Cell) -> str | None:
        if len(names := self._lines(cell)) > 1:
            raise CellError(f"{quoted(cell)} names {len(names)} lines, and a block is planned on one")
        return next(iter(names), None)


def _saved_names(cell: Cell) -> tuple[str, ...]:
    text = as_text(cell)
    return tuple(filter(None, map(str.strip, text.split("\n" if "\n" in text else ","))))


def _spelt_as(kind: str, known: Sequence[str]) -> str:
    """A cell that says CURVED has the kind that a rule calls curved."""
    return (
        kind
        if kind in known
        else next((each for each in known if squeeze(each) == squeeze(kind) != ""), kind)
    )
