"""Everything that the live page draws, as JSON. Instants are epoch seconds, and durations minutes."""

import json
import threading
import uuid
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from agent.calendar import Timebase
from agent.intake.recent import positions_of
from agent.messages import limits
from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage, ScoreMessage
from agent.observe.view import LastChange, View
from agent.web.rows import BlockRow, gantt_rows
from line_model import Triangle

_DAY = 86_400.0
# Further from now, shifts are too narrow to see, and one wild date would make a huge list of them.
_PAUSES_REACH = 400 * _DAY
_BLOCKS_NAMED = 3


class PictureCache:
    """Draws on request and once for each view, so that the engine does no work for the page."""

    def __init__(self, zone: str) -> None:
        self._zone = zone
        self._lock = threading.Lock()
        self._view: View | None = None
        self._drawn = ("", "")

    def of(self, view: View) -> tuple[str, str]:
        """A tag that no other picture has, even after a restart, and the picture."""
        with self._lock:
            if view is not self._view:
                text = json.dumps(picture(view, self._zone), separators=(",", ":"))
                self._view, self._drawn = view, (uuid.uuid4().hex, text)
            return self._drawn


def picture(view: View, zone: str) -> dict[str, Any]:
    state, situation = view.message, view.situation
    rows = list(gantt_rows(view))
    return {
        "line": state.line,
        "zone": zone,
        "now": situation.timebase.origin,
        "resumes": situation.timebase.instant(0, starting=True),
        "next": state.next,
        "hold": state.hold,
        "built": state.built,
        "possible_gap": state.possible_gap and parse_instant(state.possible_gap),
        "doubts": [doubt.model_dump() for doubt in state.doubts],
        "stations": list(_stations(view)),
        "buffers": [buffer.model_dump() for buffer in state.buffers],
        "positions": positions_of(situation.line),
        "rows": rows,
        "pauses": _pauses(rows, situation.timebase),
        "pending": list(map(asdict, situation.pending)),
        "last_change": view.last_change and _last_change(view.last_change),
        "upload_limit": limits.PAYLOAD_BYTES,
        "learned": state.learned and state.learned.model_dump(include={"enabled", "summary"}),
        "plan": situation.plan and _plan(situation.plan),
    }


def _last_change(change: LastChange) -> dict[str, Any]:
    blocks = change.pending.blocks
    named = {"blocks": blocks[:_BLOCKS_NAMED], "block_count": len(blocks)}
    return {"id": change.pending.id, "reason": change.pending.reason, "by": change.sender.by} | named


def _stations(view: View) -> Iterator[dict[str, Any]]:
    """`until` is when the station's present state is likely to end."""
    line, timebase = view.situation.line, view.situation.timebase
    occupants = (each for each in line.blocks if not each.in_buffer)
    ends = {each.station: (each.leaves if each.finished else each.finishes)[0] for each in occupants}
    ends |= line.repaired_at
    for station in view.message.stations:
        end = ends.get(station.number)
        yield station.model_dump(exclude={"free_at"}) | {"until": end and timebase.instant(end.likely)}


def _pauses(rows: list[BlockRow], timebase: Timebase) -> list[tuple[float, float]]:
    if timebase.calendar is None:
        return []
    now = timebase.origin
    first = min([now, *(row["bars"][0].start for row in rows if row["bars"])])
    last = max([now, *(row["completion"][-1] for row in rows if row["completion"])])
    # The chart's axis runs a little past its bars.
    margin = _DAY + (last - first) / 10
    return timebase.calendar.pauses(
        max(first - margin, now - _PAUSES_REACH), min(last + margin, now + _PAUSES_REACH)
    )


def _plan(plan: PlanMessage) -> dict[str, Any]:
    """A point of the front is [expected end as an instant, AICD, AISS′]."""
    origin = parse_instant(plan.origin)

    def point(score: ScoreMessage) -> tuple[float, float, float]:
        return origin + 60 * Triangle(*score.makespan).expected, score.aicd, score.aiss

    return {
        "version": plan.version,
        "made": origin,
        "fallback": plan.fallback,
        "requests": plan.requests,
        "explanation": plan.explanation.model_dump(),
        "solve": plan.solve.model_dump(),
        "chosen": point(plan),
        "alternatives": {each.name: point(each) for each in plan.alternatives},
        "same_as_chosen": [each.name for each in plan.alternatives if each.sequence == plan.sequence],
        "front": [(origin + 60 * minutes, aicd, aiss) for minutes, aicd, aiss in plan.front_sample],
    }
