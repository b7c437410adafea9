"""A short, seeded fault run. `python -m tests.benchmarks.faults` is the long one."""

import json
import random
from dataclasses import replace

from agent.line.entries import BlockObserved, OrderAccepted, OutageReported, PlanPublished
from tests.benchmarks.fault_audit import audit
from tests.benchmarks.fault_run import BACKLOG
from tests.benchmarks.faults import play_through, script_and_faults


def test_kills_and_broker_restarts_lose_withhold_and_double_nothing():
    chance = random.Random(1)
    script, faults = script_and_faults(chance, kills=8, restarts=2, waves=1, wave_blocks=60)
    run, calm = play_through(script, faults, chance), play_through(script, [], chance)

    assert run.state["built"] > 50 and max(map(len, script[: len(faults)])) > BACKLOG
    assert not any(audit(run, calm).values()), audit(run, calm)
    for promise, spoilt in spoilt_copies(run):
        assert any(promise in name and broken for name, broken in audit(spoilt, calm).items()), promise


def spoilt_copies(run):
    """The audit is only worth something if it notices each of these."""
    order, plan, event = (run.stored(kind)[-1] for kind in (OrderAccepted, PlanPublished, BlockObserved))
    content = json.loads(plan.payload)
    twice = replace(plan, payload=json.dumps(content | {"sequence": [*content["sequence"], event.block]}))
    yield "orders", run._replace(entries=[entry for entry in run.entries if entry is not order])
    yield "orders", run._replace(entries=[*run.entries, order])
    yield "planned twice", run._replace(entries=[twice if entry is plan else entry for entry in run.entries])
    yield "two contents", run._replace(plans_heard=[*run.plans_heard, twice.payload.encode()])
    yield "Events", run._replace(entries=[entry for entry in run.entries if entry is not event])
    yield "acted again", run._replace(entries=[*run.entries, run.stored(OutageReported)[0]])
    yield "final state", run._replace(state=run.state | {"waiting": []})
