"""One block's history: its orders, plans and changes, and its way down the line."""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby

from agent.history.facts import NOT_YET, Lap, Stay
from agent.history.figures.lists import built_block, who
from agent.history.figures.model import Step, Story
from agent.history.figures.source import Source
from agent.messages.instants import format_instant
from agent.report.wording import counted, delay, span

Dated = tuple[float, Step]
"""With the instant by which it is sorted, which a step of unknown time has too."""

_MOVES_AT_EACH_END = 3
_RESULTS = {"on_time": ", on time", "late": ", late", "no_date": "", "unknown": ""}


def story(source: Source, block_id: str) -> Story:
    """It has no steps if the journal has never named the block."""
    laps = source.archive.laps_of(block_id)
    on_the_line = (step for lap in laps for step in _steps(source, lap))
    steps = merge(_changes(source, block_id), on_the_line, key=lambda dated: dated[0])
    builds = tuple(built_block(source, lap) for lap in laps if lap.fate == "built")
    return Story(id=block_id, steps=tuple(step for _, step in steps), builds=builds)


def _step(at: float | None, kind: str, text: str, sender: str | None = None) -> Step:
    return Step(time=None if at is None else format_instant(at), kind=kind, text=text, who=sender)


def _changes(source: Source, block_id: str) -> Iterator[Dated]:
    """A block that waits for months is moved by hundreds of plans, so a long run of moves is shortened."""
    for kind, run in groupby(source.archive.mentions_of(block_id), key=lambda each: each[0].kind):
        steps = [(by.at, _step(by.at, kind, source.spelt(mention.words), who(by))) for mention, by in run]
        if kind == "moved" and (skipped := len(steps) - 2 * _MOVES_AT_EACH_END) > 1:
            at, first = steps[_MOVES_AT_EACH_END]
            shortened = _step(at, kind, f"{counted(skipped, 'more plan')} moved it.", first.who)
            steps[_MOVES_AT_EACH_END:-_MOVES_AT_EACH_END] = [(at, shortened)]
        yield from steps
        source.pause()


def _steps(source: Source, lap: Lap) -> Iterator[Dated]:
    at = lap.loaded_by
    if any(instant is not None for stay in lap.stays for instant in stay[1:4]):
        how = " for rework" * lap.is_rework + ", though in no order" * (not lap.is_ordered)
        yield at, _step(lap.stays[0].entered, "loaded", f"Loaded{how}.")
        for stay in lap.stays:
            at = max(at, stay.entered or stay.finished or at)
            is_there = lap.fate == "on_line" and stay is lap.stays[-1] and stay.left is None
            yield at, _step(stay.entered, "station", _stay_in_words(source, stay, is_there))
    if lap.fate == "built":
        yield lap.ended[1], _step(lap.completed, "built", _build_in_words(source, lap))
    elif lap.fate == "missing":
        yield at, _step(None, "missing", "It went missing: the stations further on never saw it.")
    elif lap.fate == "returned" and lap.ended[1] < NOT_YET:
        yield lap.ended[1], _step(lap.ended[1], "returned", "It left the line, to be built from the start.")


def _stay_in_words(source: Source, stay: Stay, is_there: bool) -> str:
    station = source.stations[stay.station]
    place, until = (
        f"Station {station.number}, {station.name}",
        source.now if is_there else stay.left or stay.finished,
    )
    if stay.entered is None or until is None:
        if stay.finished is not None:
            return f"{place}: finished {source.date(stay.finished)}. Its start is not known."
        unknown = "its times are not known" if stay.entered is None else "it is not known for how long"
        return f"{place}: {'it is there now' if is_there else unknown}."
    time = source.time_at(stay.station, stay.entered, until)
    estimate = f" (estimated {span(stay.estimate, working=True)})" if stay.estimate else ""
    parts = {
        f"worked {{}}{estimate}": time.working,
        "blocked {}": time.blocked,
        "down {}": time.down,
        "{} not known": time.unknown,
    }
    told = [
        text.format(span(round(minutes), working=True)) for text, minutes in parts.items() if round(minutes)
    ]
    return f"{place}{', so far' * is_there}: {', '.join(told) or 'no working time'}."


def _build_in_words(source: Source, lap: Lap) -> str:
    block = built_block(source, lap)
    result = f", {delay(block.late_by)} late" if block.late_by else _RESULTS[lap.result]
    if lap.completed is None:
        return f"Built by {source.date(lap.ended[1])}{result}. The exact time is not known."
    behind = block.behind_plan_minutes or 0.0
    gap = f" That is {span(abs(round(behind)))} {'later' if behind > 0 else 'earlier'} than first planned."
    return f"Built{result}." + gap * (abs(behind) >= 1)
