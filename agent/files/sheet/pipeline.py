"""From a grid of cells to blocks: find the table, judge its rows and columns, read its values."""

from collections.abc import Sequence

from agent.files.account import Account, StationReading, some_of
from agent.files.sheet.cells import Grid, quoted
from agent.files.sheet.layout.headings import table_in
from agent.files.sheet.layout.orientation import upright
from agent.files.sheet.layout.table import Table, listed
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks, flag, places
from agent.files.sheet.roles import identity, saved_plan
from agent.files.sheet.roles.columns import ColumnJudge
from agent.files.sheet.roles.impostors.unmask import unmask_impostors
from agent.files.sheet.roles.operations import find_operations
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.roles.rows import judge_rows
from agent.files.sheet.roles.rule_columns import find_rule_columns
from agent.files.sheet.roles.stated import apply_flags
from agent.files.sheet.values.ids import read_block_ids
from agent.files.sheet.values.items import RowReader
from agent.files.sheet.values.operations import gather_operations
from agent.files.sheet.values.plausibility import check_unstated_unit, note_oddities
from agent.files.sheet.values.rules import SheetRules
from agent.files.sheet.values.station_times import StationTimes
from agent.files.work import Work

_NO_UNIT = "minutes, since the sheet names no unit (see --time-unit)"


def read_grid(grid: Grid, context: Context) -> Work:
    """Raises InputError with every fault of the sheet."""
    remarks, roles, options = Remarks(), Roles(), context.options
    table = table_in(grid, options.id_column)
    if table.above:
        remarks.leave_out(places(list(map(table.place, table.above))), "the header stands lower")
    if grid.only_times:
        for column in table.columns:
            column.is_station = True
    else:
        table = upright(table, context, remarks)
    if not any(column.title for column in table.columns):
        remarks.note("the sheet has no header, so its first row is read as a block")
    hides_blocks = _judge(table, roles, context, remarks, only_times=grid.only_times)

    ids = read_block_ids(table, roles, remarks, number_repeats=options.number_repeats)
    reader = RowReader(table, roles, ids, grid.separator, context, remarks)
    read = {row: item for row in table.rows if (item := reader.item(row))}
    rules = SheetRules(table, roles, ids, context, remarks)
    remarks.refuse_if_faulty()
    items, stations = list(read.values()), [station.name for station in roles.stations]
    if roles.operation:
        items, stations = gather_operations(read, table, roles, context, remarks)
    if not any(map(reader.times.unit_of, roles.stations)):
        check_unstated_unit(items, remarks)
    remarks.refuse_if_faulty()
    note_oddities(items, stations, remarks)

    account = Account(
        source=f"{grid.source} ({quoted(grid.name)})" if grid.name else grid.source,
        layout="operations" if roles.operation else "stations" if table.runs_across else "blocks",
        blocks=len(items),
        id_columns=tuple(column.place if table.runs_across else str(column) for column in roles.ids),
        stations=_station_readings(stations, roles, reader.times),
        fields=tuple((name, str(column)) for name, column in roles.fields.items())
        + tuple(("notes", str(column)) for column in roles.notes),
        zone=_zone(table, roles, context),
        left_out=tuple(sorted(remarks.left_out, key=lambda each: each.place.startswith("row"))),
        notes=tuple(remarks.notes),
        is_saved_plan=saved_plan.is_saved_plan(table),
        hides_blocks=hides_blocks,
    )
    return rules.applied_to(Work(tuple(items), tuple(stations), account=account))


def _judge(table: Table, roles: Roles, context: Context, remarks: Remarks, *, only_times: bool) -> bool:
    """Fill in the roles, and keep only the blocks in the table. Returns whether hidden rows were left out."""
    options = context.options
    if saved_plan.is_saved_plan(table):
        saved_plan.settle_saved_plan(table, roles, remarks)
    apply_flags(table, roles, context, remarks)
    if options.id_column is None:
        roles.ids = identity.likeliest_ids(table, roles, remarks)
    else:
        roles.ids = identity.stated_ids(table, options.id_column)
    label = next((column for column in roles.ids if column in identity.id_named(table, roles)), None)
    hides_blocks = not only_times and judge_rows(
        table, label or next(reversed(roles.ids), None), options, remarks
    )
    find_operations(table, roles, context, remarks)
    if roles.ids and options.id_column is None and not roles.operation:
        identity.tell_blocks_apart(table, roles, remarks, number_repeats=options.number_repeats)
    saved_plan.put_in_order(table, roles, options.order_by, remarks)
    find_rule_columns(table, roles, context, remarks)
    ColumnJudge(table, roles, context, remarks).judge()
    unmask_impostors(table, roles, context, remarks)
    _check_times(roles, remarks)
    return hides_blocks


def _check_times(roles: Roles, remarks: Remarks) -> None:
    columns = [station.likely for station in roles.stations]
    if not columns and not remarks.faults:
        remarks.faults.append("; ".join(["no column holds station times", *map(str, remarks.left_out)]))
    if roles.operation and len(columns) > 1:
        if all(column.is_station for column in columns):
            remarks.note(f"an operation's time is the sum of {listed(columns)}")
            return
        handles = [column.handle for column in columns]
        remarks.faults.append(
            f"{listed(columns)} could each be an operation's time. Leave out all but one, as with "
            f"{flag('ignore', *handles[:-1])}, or add them up with {flag('keep', *handles)}"
        )


def _zone(table: Table, roles: Roles, context: Context) -> str:
    column = roles.fields.get("zone")
    zones = sorted(set(map(str, column.filled(table.rows)))) if column else []
    return f"{some_of(zones)}, as {column} says" if zones else str(context.zone)


def _station_readings(names: Sequence[str], roles: Roles, times: StationTimes) -> tuple[StationReading, ...]:
    sources = roles.stations[:1] * len(names) if roles.operation else roles.stations
    units = [times.unit_of(station) for station in sources]
    return tuple(
        StationReading(name, tuple(map(str, station.in_order)), unit or _NO_UNIT)
        for name, station, unit in zip(names, sources, units, strict=True)
    )
