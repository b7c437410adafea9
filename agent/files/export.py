"""The plan for the shop floor: one row for each block, in the order of loading."""

from agent.files.tables import Rows, Value, csv_bytes
from agent.report.schedule import Schedule, ScheduledBlock
from line_model.simulation import Simulation


def plan_rows(schedule: Schedule, simulation: Simulation | None = None) -> Rows:
    """Times are the most likely ones: dates if the schedule has an origin, and otherwise minutes."""
    header: list[Value] = [
        *("position", "block", "urgent"),
        *(f"{station}_start" for station in schedule.stations),
        *("completion", "completion_low", "completion_high", "due_by", "late_minutes", "due_agreement"),
    ]
    rows = [header, *(_row(schedule, block) for block in schedule.blocks)]
    if simulation:
        header.append("on_time_chance")
        for row, outcome in zip(rows[1:], simulation.blocks, strict=True):
            row.append(_share(outcome.on_time))
    return rows


def _row(schedule: Schedule, block: ScheduledBlock) -> list[Value]:
    def moment(minutes: float, *, starting: bool = False) -> Value:
        return schedule.clock.date(minutes, starting=starting) if schedule.clock else round(minutes, 2)

    low, likely, high = block.completion
    return [
        *(block.position, block.id, "yes" if block.urgent else None),
        *(moment(start.likely, starting=True) for start in block.starts),
        *(moment(likely), moment(low), moment(high)),
        moment(block.due.wanted_by) if block.due else None,
        round(block.late_by, 2) if block.due else None,
        _share(block.agreement),
    ]


def _share(value: float | None) -> float | None:
    return None if value is None else round(value, 4)


def plan_csv(schedule: Schedule, simulation: Simulation | None = None) -> bytes:
    return csv_bytes(plan_rows(schedule, simulation))


def plan_xlsx(schedule: Schedule, simulation: Simulation | None = None) -> bytes:
    from agent.files.workbook import xlsx_bytes  # openpyxl is slow to import

    return xlsx_bytes({"Plan": plan_rows(schedule, simulation)})
