"""The Brier score of release 0.1.0, whose `late` flags count as chances of 0 or 1, in the same months.

python -m tests.benchmarks.closed_loop.release CHECKOUT [--families NAME...] [--months N]

The months are drawn here, and played by a second process that imports only the release's own code.
"""

import argparse
import os
import pickle
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path


def main():
    from tests.benchmarks.closed_loop.month import FAMILIES, draw_month

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a copy of the release's repository")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--months", type=int, default=100)
    args = parser.parse_args()
    for family in args.families:
        months = [draw_month(seed, FAMILIES[family]) for seed in range(args.months)]
        subprocess.run(
            [sys.executable, "-P", "-B", __file__, "--play", family],
            input=pickle.dumps(months),
            env=os.environ | {"PYTHONPATH": str(args.checkout.resolve())},
            check=True,
        )


def play_in_release(family):
    """Every name that this imports, or that the months are unpickled with, is the release's."""
    from agent.observe.logs import configure_logging

    configure_logging("error")
    errors = [error for month in pickle.load(sys.stdin.buffer) for error in _errors(month)]
    print(f"| {family} | {len(errors):,} | {sum(errors) / len(errors):.3f} |")


def _errors(month):
    """Whether each forecast was wrong. They are noted at the same moments as the present agent's."""
    from tests.benchmarks.closed_loop.loop import play
    from tests.benchmarks.closed_loop.policies import STATIONS, Agent

    forecasts, completed = [], {}

    class Watched(Agent):
        def report(self, station, event, minute, **fields):
            super().report(station, event, minute, **fields)
            if event == "down" or (station, event) == (1, "finished"):
                forecasts.extend(self._rig.engine.view.message.forecast)
            if (station, event) == (STATIONS, "left"):
                completed[fields["block"]] = minute

    with (
        tempfile.TemporaryDirectory() as directory,
        closing(Watched(Path(directory), max_evaluations=100_000, time_limit=3600)) as agent,
    ):
        play(month, agent)
    blocks = [*month.planned, *(block for _, order in month.urgent_orders for block in order)]
    is_late = {block.id: completed[block.id] > block.due.wanted_by for block in blocks}
    return [each.late != is_late[each.id] for each in forecasts]


if __name__ == "__main__":
    play_in_release(sys.argv[2]) if sys.argv[1:2] == ["--play"] else main()
