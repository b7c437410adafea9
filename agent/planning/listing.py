"""The waiting blocks in full, for a planner to save, change and send back."""

from collections.abc import Callable

from agent.line.rules import leader_of
from agent.messages import limits
from agent.messages.instants import format_instant
from agent.messages.lists import Listing, WaitingBlock
from agent.planning.situation import Situation
from line_model import BlockTimes, agreement
from line_model.lateness import expected_minutes_late


def waiting_blocks(situation: Situation, part: slice = slice(None)) -> tuple[WaitingBlock, ...]:
    """In the order of loading, with the times that the line now has in store for them."""
    return tuple(_described(situation, row) for row in situation.present_times[part])


def _described(situation: Situation, row: BlockTimes) -> WaitingBlock:
    block, timebase = situation.waiting[row.id], situation.timebase
    due = block.due and timebase.due(block.due)
    low, likely, high = map(format_instant, timebase.instants(row.completion))
    return WaitingBlock(
        id=block.id,
        times=block.times,
        due=block.due and tuple(None if corner is None else format_instant(corner) for corner in block.due),
        urgent=block.urgent,
        release=None if block.release is None else format_instant(block.release),
        after=tuple(other for other in block.after if other in situation.waiting),
        pin=block.pin,
        follows=leader_of(block, situation.waiting, situation.bare_problem.loaded),
        kind=block.kind,
        rework=block.rework,
        notes=block.notes,
        start_times=tuple(
            format_instant(timebase.instant(start.likely, starting=True)) for start in row.starts
        ),
        completion_time=likely,
        completion_range=(low, high),
        working_minutes_late=expected_minutes_late(row.completion, due),
        aicd=agreement(row.completion, due) if due else None,
    )


class Lister:
    """Answers `commands/list` a page at a time, since PLCs read the replies too and brokers limit their size.

    The first page takes a picture of the line, and the later ones come from the same picture.
    """

    def __init__(self) -> None:
        self._picture: Situation | None = None

    def page(self, start: int, capture: Callable[[], Situation]) -> Listing:
        if start == 1 or self._picture is None:
            self._picture = capture()
        picture = self._picture
        blocks = waiting_blocks(picture, slice(start - 1, start - 1 + limits.LISTED_BLOCKS))
        return Listing(revision=picture.revision, total=len(picture.waiting), blocks=blocks)
