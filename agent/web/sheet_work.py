"""Reading and writing sheets for the desk. These run in a child process."""

import json
from collections.abc import Sequence
from datetime import tzinfo

from agent.calendar import Timebase
from agent.errors import InputError
from agent.files.layout import check_all_are_for
from agent.files.live_plan import live_plan
from agent.files.orders import order_blocks
from agent.files.reading import read_content
from agent.files.sheet.options import Context
from agent.files.stations import fit_to_line
from agent.messages import limits
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import StateMessage
from agent.text import printable

_MINUTES_NOTE = "due and release dates that are given in minutes count from now"


def sheet_as_order(data: bytes, name: str, context: Context, line: str, timebase: Timebase) -> bytes:
    """JSON with the `blocks` of an order, and the `account` of how they were read."""
    work = read_content(data, name, context)
    if len(work.items) > limits.WAITING_BLOCKS:
        raise InputError(f"{printable(name)}: it has more than the limit of {limits.WAITING_BLOCKS:,} blocks")
    try:
        check_all_are_for(line, work)
        work = fit_to_line(work, context.line_stations)
    except InputError as error:
        raise InputError(f"{printable(name)}: {error}") from None
    account = (work.noting(_MINUTES_NOTE) if work.has_minutes else work).account
    reading = {
        "blocks": order_blocks(work, timebase, replacing=True),
        "account": [line for line in account.lines() if line not in account.remarks],
        "remarks": account.remarks,
        "is_saved_plan": account.is_saved_plan,
        "hides_blocks": account.hides_blocks,
    }
    return json.dumps(reading).encode()


def plan_workbook(blocks: Sequence[WaitingBlock], state: StateMessage, zone: tzinfo) -> bytes:
    return live_plan(blocks, [station.name for station in state.stations], zone, state).xlsx()
