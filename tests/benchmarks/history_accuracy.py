"""python -m tests.benchmarks.history_accuracy [--months N] [ROW ...]: the history against a plant's truth."""

import argparse
import tempfile
from contextlib import closing
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from agent.history.archive import Archive, Page
from agent.history.figures.lists import built_blocks
from agent.history.lookback import Lookback
from agent.history.period import Period
from agent.messages.instants import parse_instant
from agent.observe.logs import configure_logging
from tests.benchmarks.tracking.__main__ import ROWS
from tests.benchmarks.tracking.truth import WatchedMonth, shares_wrong_and_unknown

DAY = 86_400
HEADINGS = (
    "Months",
    "Time given to a wrong state, %",
    "Time unknown, %",
    "Completions right, %",
    "Completions wrong, %",
    "Bottleneck right",
    "Bottleneck wrong",
    "Of those, called sure",
)


class Verdict(NamedTuple):
    wrong_time: float
    unknown_time: float
    right_completions: float
    wrong_completions: float
    is_bottleneck_right: bool
    is_bottleneck_wrong: bool
    is_surely_wrong: bool


def judge(directory, seed, **options):
    """Time is compared day by day, so that errors cannot cancel out over the month."""
    month = WatchedMonth(directory, seed, **options)
    month.play()
    now = month.pieces[-1][1]
    with closing(Lookback(directory, month.settings, Archive.copy(directory))) as lookback:
        lookback.catch_up()
        whole = lookback.review(Period(), now)
        start, days = parse_instant(whole.start), []
        while start < now:
            day = lookback.review(Period(start, end := min(now, start + DAY)), now)
            if day.working_minutes:
                shares = shares_wrong_and_unknown(month, day, start, end)
                days.append([share * day.working_minutes / whole.working_minutes for share in shares])
            start = end
        blocks = list(built_blocks(lookback.source(now), Period(), Page()))
    done, truth = month.completed, month.minutes(parse_instant(whole.start), now)
    errors = [
        abs(parse_instant(block.completion_time) - done.get(block.id, 0))
        for block in blocks
        if block.completion_time and not block.rework
    ]
    busiest = max(whole.stations, key=lambda each: truth[each.number, "working"] + truth[each.number, "down"])
    named = whole.bottleneck
    return Verdict(
        *map(sum, zip(*days, strict=True)),
        sum(error <= 300 for error in errors) / len(done),
        sum(error > 300 for error in errors) / len(done),
        named is not None and named.number == busiest.number,
        named is not None and named.number != busiest.number,
        named is not None and named.number != busiest.number and named.sure,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)} (all)")
    parser.add_argument("--months", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--buffers", type=lambda text: list(map(int, text.split(","))), default=())
    args = parser.parse_args()
    configure_logging("error")
    print(f"| Reports | {' | '.join(HEADINGS)} |\n|---{'|--:' * len(HEADINGS)}|")
    for row in args.rows or ROWS:
        verdicts = []
        for seed in range(args.first_seed, args.first_seed + args.months):
            with tempfile.TemporaryDirectory() as directory:
                verdicts.append(judge(Path(directory), seed, **{"buffers": args.buffers} | ROWS[row]))
        columns = list(zip(*verdicts, strict=True))
        cells = [len(verdicts), *(f"{100 * fmean(each):.2f}" for each in columns[:4]), *map(sum, columns[4:])]
        print(f"| {row} | {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
