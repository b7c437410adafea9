"""The problems and yardsticks in tests/data."""

import csv
import json
from functools import cache
from pathlib import Path

import moocore
import numpy as np

from line_model import Block, DueDate, Problem, Triangle

DATA = Path(__file__).parents[1] / "data"
EXPECTED = json.loads((DATA / "expected.json").read_text())
YARDSTICKS = json.loads((DATA / "cases" / "fronts.json").read_text())


def case_names(blocks):
    return [name for name in YARDSTICKS if name.startswith(f"n{blocks:03}")]


@cache
def case(name):
    raw = json.loads((DATA / "cases" / f"{name}.json").read_text())
    return Problem(tuple(map(_block, raw["blocks"])), _triangles(raw["station_free_at"]))


def _block(raw):
    reference = _triangles(raw["reference_starts"]) if "reference_starts" in raw else None
    return Block(
        raw["id"], _triangles(raw["times"]), DueDate(*raw["due"]), raw.get("urgent", False), reference
    )


def _triangles(rows):
    return tuple(Triangle(*row) for row in rows)


def costs(front):
    """Each score as a point to be minimised."""
    return np.array([(score.makespan.expected, -score.aicd, -score.aiss) for score in front])


def share(points, name, *, date_guard=True):
    """The points' hypervolume over that of the case's yardstick front."""
    yardstick = YARDSTICKS[name]["guard" if date_guard else "no_guard"]
    ideal, nadir = np.array(yardstick["ideal"]), np.array(yardstick["nadir"])
    return moocore.hypervolume((points - ideal) / (nadir - ideal), ref=[1.1] * 3) / yardstick["hypervolume"]


def taillard_rows(file_name):
    return list(csv.DictReader((DATA / "taillard" / file_name).read_text().splitlines()))


TAILLARD = {row["instance"]: row for row in taillard_rows("best-known.csv")}


@cache
def taillard(name):
    """The instance, by Taillard's generator. Jobs are named from 1."""
    jobs, stations, seed = (int(TAILLARD[name][column]) for column in ("n", "m", "seed"))
    times = [[] for _ in range(jobs)]
    for _ in range(stations):
        for job in times:
            seed = 16807 * seed % (2**31 - 1)
            job.append(Triangle.crisp(1 + 99 * seed // (2**31 - 1)))
    return Problem(tuple(Block(str(number), tuple(job)) for number, job in enumerate(times, start=1)))


def best_known(name):
    return int(TAILLARD[name]["best_known"])
