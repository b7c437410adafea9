"""The columns that give pairs, kinds and lines.

A heading such as "Type" or "Line" means many things. It counts only where its cells name a kind that a
spacing rule limits, or the lines that are being planned.
"""

from collections.abc import Callable, Sequence

from agent.files.sheet.cells import Cell, as_text
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import CellError, Remarks, flag
from agent.files.sheet.roles.identity import holds_text
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.roles.saved_plan import is_saved_plan
from agent.files.sheet.values.line_names import line_meant, looks_like_a_line, read_lines
from agent.files.sheet.vocabulary import LOOSE_RULES, RULES, SAVED_LAYOUT, squeeze

_SAMPLE = 400


def find_rule_columns(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    finder = _Finder(table, roles, context, remarks)
    if is_saved_plan(table):
        saved = {squeeze(name): name for name in ("line", *SAVED_LAYOUT)}
        roles.fields |= {saved[column.word]: column for column in finder.free(saved.__contains__)}
    finder.take_sure_columns()
    finder.take_kinds()
    finder.take_lines()


class _Finder:
    def __init__(self, table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
        self._table, self._roles, self._context, self._remarks = table, roles, context, remarks

    def free(self, is_wanted: Callable[[str], bool]) -> list[Column]:
        columns = [each for each in self._table.columns if not each.is_station and not each.estimate]
        return [each for each in columns if is_wanted(each.word) and self._roles.is_free(each)]

    def take_sure_columns(self) -> None:
        mapped = {column for old, _ in self._context.options.map for column in self._table.named(old)}
        for column in sorted(self.free(RULES.__contains__), key=lambda column: column not in mapped):
            field = RULES[column.word]
            if column in mapped or not self._means_something_else(column, field):
                self._take(column, field)

    def take_kinds(self) -> None:
        kinds = set(map(squeeze, self._context.kinds))
        for column in self.free(lambda word: LOOSE_RULES.get(word) == "kind"):
            if any(squeeze(as_text(cell)) in kinds for cell in column.filled(self._table.rows)):
                self._take(column, "kind")

    def take_lines(self) -> None:
        """Beside a column of allowed lines, "Line" says where a block is planned now."""
        for column in self.free(lambda word: LOOSE_RULES.get(word) == "lines"):
            named = self._names_in(column)
            known = [names for names in named if any(line_meant(each, self._context.lines) for each in names)]
            if len(known) > len(named) / 2:
                self._take(column, "line" if self._has_sure_lines() else "lines")
            elif self._context.lines and named:
                self._remarks.note(
                    f"{column} does not name the lines given, so it keeps no block to a line. "
                    f"If it should, give {flag('map', f'{column.handle}=lines')}"
                )
            elif self._looks_like_lines(column) and len(names := sorted(set().union(*named))) > 1:
                self._remarks.note(f"if {column} names parallel lines, give {flag('lines', *names[:8])}")

    def _has_sure_lines(self) -> bool:
        return self._is_given("lines") and self._roles.fields["lines"].word in RULES

    def _is_given(self, field: str) -> bool:
        return field in self._roles.fields and bool(self._roles.fields[field].filled(self._table.rows))

    def _take(self, column: Column, field: str) -> None:
        """An empty column, as the template has, gives way to one of the planner's own."""
        if field in self._roles.fields and not self._is_given(field):
            self._roles.settled.add(self._roles.fields.pop(field))
        other = self._roles.fields.setdefault(field, column)
        if other is not column:
            self._roles.settled.add(column)
            self._remarks.leave_out(str(column), f"{other} gives the {field}")
        elif column.hidden:
            self._remarks.note(f"{column} is read, although it is hidden")

    def _means_something_else(self, column: Column, field: str) -> bool:
        """Lines may be marking lines, and with a row for each operation, a kind may be the operation's."""
        if column.word == "lines" and not is_saved_plan(self._table):
            names = set().union(*self._names_in(column))
            is_known = any(line_meant(name, self._context.lines) for name in names)
            return bool(names) and not is_known and not self._looks_like_lines(column)
        if field != "kind" or not self._roles.operation or self._context.kinds:
            return False
        rows = [row for row in self._table.rows if row[column.index] != ""]
        blocks = [tuple(row[each.index] for each in self._roles.ids) for row in rows]
        return len(set(zip(blocks, column.cells(rows), strict=True))) > len(set(blocks))

    def _looks_like_lines(self, column: Column) -> bool:
        names = set().union(*self._names_in(column))
        is_spelt_out = all(len(as_text(cell)) > 5 for cell in column.filled(self._table.rows[:_SAMPLE]))
        is_short = all(looks_like_a_line(name) or (name.isdecimal() and is_spelt_out) for name in names)
        return is_short and holds_text(column, self._table.rows)

    def _names_in(self, column: Column) -> list[Sequence[str]]:
        """For each cell that names any."""
        return list(filter(None, map(self._names, column.filled(self._table.rows)[:_SAMPLE])))

    def _names(self, cell: Cell) -> Sequence[str]:
        try:
            return read_lines(cell, self._context.lines)
        except CellError:
            return [as_text(cell)]
