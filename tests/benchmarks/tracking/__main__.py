"""python -m tests.benchmarks.tracking [--months N] [--first-seed N] [--processes N] [ROW ...]"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

from agent.observe.logs import configure_logging
from tests.benchmarks.tracking.floor import Month
from tests.benchmarks.tracking.reporting import Noise

BUFFERS = (2, 1, 0, 0, 3, 1)
ROWS = {
    "clean": {"noise": Noise().times(0)},
    "noisy": {"noise": Noise()},
    "wrong clocks": {"noise": Noise(), "clocks": "wrong"},
    "no times": {"noise": Noise(), "clocks": "none"},
    "entries only": {"noise": Noise(), "style": "entries"},
    "finishes only": {"noise": Noise(), "style": "finishes"},
    "five times the noise": {"noise": Noise().times(5)},
    "buffers, clean": {"noise": Noise().times(0), "buffers": BUFFERS},
    "buffers, noisy": {"noise": Noise(), "buffers": BUFFERS},
    "buffers, wrong clocks": {"noise": Noise(), "clocks": "wrong", "buffers": BUFFERS},
    "buffers, entries only": {"noise": Noise(), "style": "entries", "buffers": BUFFERS},
    "buffers, finishes only": {"noise": Noise(), "style": "finishes", "buffers": BUFFERS},
    "large buffers, noisy": {"noise": Noise(), "buffers": (50,) * 6},
}
HEADINGS = (
    "Months",
    "End right",
    "Stall",
    "Go wrong with no doubt standing",
    "Doubts a month",
    "Idle hours a month",
    "A block misplaced, % of the time",
)


def play(row, seed):
    configure_logging("error")
    with tempfile.TemporaryDirectory() as directory:
        return Month(Path(directory), seed, **ROWS[row]).play()


def cells(results):
    return (
        len(results),
        sum(each.ends_right for each in results),
        sum(each.stalled for each in results),
        sum(not each.ends_right and not each.doubts_left for each in results),
        f"{fmean(each.doubts_raised for each in results):.1f}",
        f"{fmean(each.idle_minutes for each in results) / 60:.1f}",
        f"{100 * fmean(each.wrong_share for each in results):.1f}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)} (all)")
    parser.add_argument("--months", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--processes", type=int)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.months)
    print(f"| Reports | {' | '.join(HEADINGS)} |\n|---{'|--:' * len(HEADINGS)}|")
    with ProcessPoolExecutor(args.processes) as pool:
        for row in args.rows or ROWS:
            results = list(pool.map(partial(play, row), seeds))
            wrong = [seed for seed, each in zip(seeds, results, strict=True) if not each.ends_right]
            print(f"| {row} | {' | '.join(map(str, cells(results)))} |", *wrong[:10], flush=True)


if __name__ == "__main__":
    main()
