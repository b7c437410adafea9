"""Quotes: what an urgent order would do. They change nothing, and give way to a real reschedule."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import structlog

from agent.errors import Refusal
from agent.line.entries import BlockSpec
from agent.messages import limits
from agent.messages.instants import format_instant, parse_instant
from agent.messages.outbound import Lateness, QuoteAnswer, QuotedBlock, Reply
from agent.messages.risk import ChanceLost, is_at_risk
from agent.planning.outlooks import published
from agent.planning.search import search
from agent.planning.situation import Situation
from agent.planning.worker import Job, Runner
from agent.settings import Settings
from line_model import timetable
from line_model.risk.forecast import Outlook

log = structlog.get_logger()

_SHARE_OF_TIME_LIMIT = 0.85  # the rest is for building the answer
_LEAST_SECONDS = 0.01


Answering = Callable[[float, threading.Event], object]
"""Finds an answer on the worker, within so many seconds or soon after the event is set."""


@dataclass
class _Asked:
    reply: Reply
    field: str
    prepare: Callable[[], Answering]
    deadline: float
    job: Job[object] | None = None


class Quoter:
    """Answers quotes and previews in the order asked, one search at a time, on a worker of its own."""

    def __init__(self, settings: Settings, capture: Callable[[], Situation], runner: Runner) -> None:
        self._settings, self._capture, self._runner = settings, capture, runner
        self._asked: deque[_Asked] = deque()
        self.times_asked = 0

    def ask(self, reply: Reply, blocks: tuple[BlockSpec, ...], arrived: float) -> None:
        def prepare() -> Answering:
            return partial(_answer, self._capture(), blocks, self._settings)

        self.ask_for("quote", reply, prepare, arrived)

    def ask_for(self, field: str, reply: Reply, prepare: Callable[[], Answering], arrived: float) -> None:
        """`reply` comes back from `advance` with the answer in its `field`. `prepare` runs at its turn."""
        if len(self._asked) >= limits.WAITING_QUOTES:
            raise Refusal("rate", f"{limits.WAITING_QUOTES} quotes are waiting already, which is the limit")
        deadline = arrived + _SHARE_OF_TIME_LIMIT * self._settings.time_limit
        self._asked.append(_Asked(reply, field, prepare, deadline))
        self.times_asked += 1

    def advance(self, *, give_way: bool) -> list[Reply]:
        """Giving way, a running quote answers with its best so far and no other starts."""
        replies = []
        while self._asked:
            asked = self._asked[0]
            if asked.job is None and not give_way:
                asked.job = self._start(asked)
            if asked.job is None or not asked.job.future.done():
                if asked.job and give_way:
                    asked.job.cancel.set()
                break
            replies.append(_reply_for(self._asked.popleft().reply, asked.field, asked.job))
        return replies

    def _start(self, asked: _Asked) -> Job[object]:
        answering = asked.prepare()
        seconds = max(_LEAST_SECONDS, (asked.deadline - time.monotonic()) / len(self._asked))
        job = Job(partial(answering, seconds), seconds)
        self._runner.submit(job)
        return job


def _reply_for(reply: Reply, field: str, job: Job[object]) -> Reply:
    if error := job.future.exception():
        log.error(f"the {field} failed", id=reply.id, exc_info=error)
        return Reply.refusing(reply.id, reply.topic, Refusal("", "the search failed; see the agent's log"))
    return reply.model_copy(update={field: job.future.result()})


def _answer(
    present: Situation,
    blocks: tuple[BlockSpec, ...],
    settings: Settings,
    seconds: float,
    cancel: threading.Event,
) -> QuoteAnswer:
    asked = {block.id: block for block in blocks}
    supposed = replace(present, waiting={**present.waiting, **asked}, new=present.new | asked.keys())
    sequence = search(supposed, settings, seconds, cancel, threads=1).plan.sequence
    times = timetable(supposed.problem, sequence)
    late, late_anyway = supposed.late_blocks(times), present.late_blocks(present.present_times)
    outlooks = supposed.outlooks_for(sequence)
    chances = published({block: outlooks[block] for block in asked}, supposed.timebase)
    quoted = []
    for position, row in enumerate(times, 1):
        if row.id in asked:
            low, likely, high = map(format_instant, supposed.timebase.instants(row.completion))
            quoted.append(
                QuotedBlock(
                    id=row.id,
                    position=position,
                    completion_time=likely,
                    completion_range=(low, high),
                    late=row.id in late,
                    late_by=late.get(row.id, 0.0),
                    **chances[row.id]._asdict(),
                )
            )
    return QuoteAnswer(
        completion_time=quoted[-1].completion_time,
        promise_time=max((each.completion_p10_p90[1] for each in chances.values()), key=parse_instant),
        blocks=tuple(quoted),
        newly_late=tuple(
            Lateness(id=block, urgent=supposed.waiting[block].urgent, minutes=minutes)
            for block, minutes in late.items()
            if block not in asked and block not in late_anyway
        ),
        newly_at_risk=tuple(_newly_at_risk(present, outlooks)),
        sequence=sequence,
    )


def _newly_at_risk(present: Situation, outlooks: Mapping[str, Outlook]) -> Iterator[ChanceLost]:
    for spec in present.waiting.values():
        before, after = present.present_outlooks[spec.id].on_time_chance, outlooks[spec.id].on_time_chance
        if (
            before is not None
            and after is not None
            and is_at_risk(after, spec.urgent) > is_at_risk(before, spec.urgent)
        ):
            yield ChanceLost(
                id=spec.id, urgent=spec.urgent, before=round(before, 3), on_time_chance=round(after, 3)
            )
