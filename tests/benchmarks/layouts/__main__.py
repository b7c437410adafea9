"""Measure the search with ample buffers and on parallel lines, and print a table for each section."""

import argparse
import json
from pathlib import Path

from tests.benchmarks.layouts import fronts, makespans
from tests.benchmarks.layouts.cases import LAYOUTS

SECTIONS = {"makespans": makespans.rows, "fronts": fronts.rows}


class SavedRuns:
    """Results by their key and limits. With a file, a benchmark that was stopped goes on where it was."""

    def __init__(self, path, limits):
        self._path, self._limits = path, limits
        lines = path.read_text().splitlines() if path and path.exists() else []
        self._results = dict(map(json.loads, lines))

    def run(self, key, function, *arguments):
        key = repr((*key, *self._limits))
        if key not in self._results:
            self._results[key] = function(*arguments)
            if self._path:
                with self._path.open("a") as file:
                    print(json.dumps([key, self._results[key]]), file=file)
        return self._results[key]


def main():
    settings = _arguments()
    saved = SavedRuns(settings.resume, (settings.seconds, settings.threads, settings.processor_time))
    for name in settings.only:
        print(f"\n## {name}\n")
        for number, row in enumerate(SECTIONS[name](settings, saved)):
            for cells in [row, ["---"] * len(row), row.values()] if number == 0 else [row.values()]:
                print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.layouts", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="the sections to run")
    add(
        "--layouts",
        nargs="+",
        choices=LAYOUTS,
        default=list(LAYOUTS),
        metavar="NAME",
        help=", ".join(LAYOUTS),
    )
    add("--jobs", nargs="+", type=int, choices=(20, 50, 100), help="the sizes, in place of each layout's own")
    add(
        "--sample",
        type=int,
        choices=range(1, 11),
        default=10,
        metavar="N",
        help="the first N of each size (10)",
    )
    add("--cp-sat", type=int, default=1, metavar="N", help="CP-SAT gets the first N of each size (1)")
    add("--seconds", type=float, default=5.0, help="for each run for makespan (5)")
    add("--threads", type=int, default=2, help="for each of those runs, and for CP-SAT (2)")
    add(
        "--processor-time",
        action="store_true",
        help="for a busy machine: count processor time, over all threads, and give our search one thread",
    )
    add("--seeds", type=int, default=3, help="runs of each case in the section fronts (3)")
    add("--resume", type=Path, metavar="FILE", help="keep each run's result here, and skip those that it has")
    return parser.parse_args()


main()
