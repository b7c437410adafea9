"""Putting each column that could be a station to the tests, in the order that lets them work."""

from collections.abc import Callable

from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Table
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.roles.impostors.own_numbers import by_own_numbers
from agent.files.sheet.roles.impostors.related import by_other_columns, refuse_unnamed_estimates
from agent.files.sheet.roles.impostors.units import by_unit, check_missing_unit
from agent.files.sheet.roles.impostors.verdict import Verdict, sizes_in
from agent.files.sheet.roles.roles import Roles, Station


def unmask_impostors(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    sizes = {station: sizes_in(station.likely, table.rows) for station in roles.stations}
    # What is plainly no time goes first, since it would hide a sum of the true times.
    tests: list[Callable[[Station], Verdict | None]] = [
        lambda station: by_own_numbers(station, sizes, table, context),
        lambda station: by_other_columns(station, sizes),
        lambda station: by_unit(station.likely, roles, table) or by_place(station, roles),
    ]
    for test in tests:
        for station in [station for station in roles.stations[::-1] if not station.likely.is_station]:
            if (verdict := test(station)) and verdict.enter(station.likely, remarks):
                del sizes[station]
                roles.stations.remove(station)
    for station in sizes:
        check_missing_unit(station, sizes, table, context, remarks)
    refuse_unnamed_estimates(sizes, remarks)


def by_place(station: Station, roles: Roles) -> Verdict | None:
    column = station.likely
    if roles.operation:
        return None
    if roles.ids and column.index < roles.ids[0].index and not sounds_like_station(column.name):
        # A running number or hull number usually stands there.
        return Verdict("refuse", "numbers left of the block ids")
    before = [
        each.index for other in roles.stations[: roles.stations.index(station)] for each in other.in_order
    ]
    between = [each for each in roles.fields.values() if before and max(before) < each.index < column.index]
    if between and not column.estimate and not sounds_like_station(column.name):
        # A weight or a price at the end of the row would pass for one more station.
        return Verdict("refuse", f"{between[0]} parts it from the stations")
    return None
