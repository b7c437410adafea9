"""Measure the search, print a table for each section, and draw the plot."""

import argparse
import json
from pathlib import Path

from line_model import warm_up
from tests.benchmarks.search import fronts, makespans, overheads, plot

HERE = Path(__file__).parent
SECTIONS = {
    "fronts": fronts.against_targets,
    "shares": fronts.shares,
    "evaluations": fronts.by_evaluations,
    "taillard": makespans.taillard_sizes,
    "real": makespans.real_line,
    "start-up": overheads.start_up,
    "responsiveness": overheads.responsiveness,
    "evaluators": overheads.evaluators,
    "long-plans": overheads.long_plans,
    "fixed-costs": overheads.fixed_costs,
    "over-time": fronts.over_time,
    "pymoo-long": fronts.pymoo_for_longer,
}


def main():
    settings = _arguments()
    warm_up()
    for name in settings.only or [name for name in SECTIONS if settings.full or name != "pymoo-long"]:
        if rows := list(SECTIONS[name](settings)):
            print(f"\n## {name}\n\n{_table(rows)}", flush=True)
            settings.results.write_text(json.dumps({**_saved(settings), name: rows}, indent=1) + "\n")
    if "over-time" in (saved := _saved(settings)):
        plot.draw(saved, settings.plot)


def _arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.search", description=__doc__)
    parser.add_argument(
        "--full", action="store_true", help="all 90 Taillard instances, and pymoo-long: over an hour"
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--real", type=Path, metavar="CSV", help="the 61 real blocks, which are not ours to ship"
    )
    parser.add_argument(
        "--results", type=Path, default=HERE / "results.json", help="sections not run are kept"
    )
    parser.add_argument("--plot", type=Path, default=HERE.parents[2] / "docs/images/quality-against-time.png")
    return parser.parse_args()


def _saved(settings):
    return json.loads(settings.results.read_text()) if settings.results.exists() else {}


def _table(rows):
    lines = [list(rows[0]), ["---"] * len(rows[0])]
    lines += [
        [f"{round(cell, 4):.10g}" if isinstance(cell, float) else str(cell) for cell in row.values()]
        for row in rows
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


main()
