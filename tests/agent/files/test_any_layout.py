"""One plan, in any layout and language, with stray columns and subtotals, is never misread."""

import random
import re
from datetime import UTC, datetime, time, timedelta

import pytest

from agent.errors import InputError
from agent.files.reading import read_content
from agent.files.sheet.options import Context, SheetOptions
from tests.agent.files.writing import Writer, random_plan

SHEETS_A_SEED = 100


def as_read(work):
    return [
        (item.block.id, item.block.times, item.due and item.due[2], item.block.urgent) for item in work.items
    ]


def as_planned(plan):
    def end_of(day):
        return day and datetime.combine(day + timedelta(days=1), time(), UTC)

    return [(block.id, block.times, end_of(block.due), block.urgent) for block in plan]


def read_on_advice(content):
    """The work, and whether it took a refusal's advice to leave out a stray column."""
    try:
        return read_content(content, "plan"), False
    except InputError as refusal:
        strays = tuple(re.findall(r"--ignore (Lp|Navire|Razem)", str(refusal)))
        return read_content(content, "plan", Context(SheetOptions(ignore=strays))), True


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_is_read_rightly_or_refused_with_advice_that_works(seed):
    refused = 0
    for number in range(seed * SHEETS_A_SEED, (seed + 1) * SHEETS_A_SEED):
        rng = random.Random(number)
        plan = random_plan(rng, blocks=rng.randint(4, 12), stations=rng.randint(2, 5))
        writer = Writer(rng, plan)
        work, took_advice = read_on_advice(writer.content())
        refused += took_advice
        assert (as_read(work), work.stations and len(work.stations)) == (
            as_planned(plan),
            len(writer.stations),
        ), number
    assert refused < SHEETS_A_SEED / 10
