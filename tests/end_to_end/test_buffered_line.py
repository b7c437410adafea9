import json
import random
from dataclasses import replace

from agent.settings import Settings
from agent.simulator.case import synthetic_case
from agent.simulator.plc import SimulatedLine
from tests.support.messages import START

BUFFERS = [2, 1, 0, 0, 2, 0]
SPACING = [{"kind": "curved", "at_most": 1, "in_any": 3}]


def test_a_buffered_line_builds_pairs_together_around_an_urgent_order(broker, probe, start_agent, cleanup):
    agent = start_agent(stations=None, buffers=BUFFERS, spacing=json.dumps(SPACING), drift=False)
    chance = random.Random(5)
    line = SimulatedLine(Settings(broker=broker.url, buffers=BUFFERS), START, chance)
    cleanup.callback(line.close)
    case = synthetic_case(chance, planned=16, urgent=2)
    leaders = {str(number + 1): str(number) for number in range(1, 16, 2)}
    curved = {"1", "5", "12", "17"}
    planned, urgent = (
        [replace(each, follows=leaders.get(each.id), kind="curved" * (each.id in curved)) for each in blocks]
        for blocks in (case.planned, case.urgent)
    )
    plant = line.plant

    line.order("plan", "p", planned, keep_order=True)
    line.run(done=lambda: any(plant.queues) and plant.occupants[0] and plant.entered[-1] in leaders.values())
    begun, queued = plant.entered[-1], [[each.block for each in queue] for queue in plant.queues[1:]]
    line.order("urgent", "u", urgent)
    state = probe.latest("state", lambda state: state["pending_urgent"])
    assert [each["blocks"] for each in state["buffers"]] == [queued[0], queued[1], queued[4]]
    agent.kill()
    agent.start()
    line.run()

    built, (_, new) = list(plant.completed), line.plans
    assert sorted(built, key=int) == [str(number) for number in range(1, 19)]
    assert built[built.index(begun) + 1 :] == list(new.sequence)
    assert all(built.index(follower) == built.index(leader) + 1 for follower, leader in leaders.items())
    assert all(len(curved.intersection(built[first : first + 3])) <= 1 for first in range(16))
    assert not new.fallback and new.explanation.notes == ()
    state = probe.latest("state", lambda state: state["built"] == 18)
    assert (state["waiting"], state["doubts"]) == ([], [])
