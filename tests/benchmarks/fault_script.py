"""What the planner and the line send in a fault run. It is synthetic, and fixed by a seed.

The line loads in an order of its own and does not follow `next`. So a calm run and a faulty one get the
very same messages, however their searches went, and the agent has to replan behind most blocks.
"""

from typing import Any, NamedTuple

from tests.benchmarks.traffic import Traffic, block_ids

_FEWEST_WAITING = 8
_SHARE_RETAINED = 0.2
_SHARE_WITH_QOS_0 = 0.5
_BLOCKS_A_BACKLOG = 150
_ROUNDS_BETWEEN_BACKLOGS = 3

# A gateway says again and again, at QoS 0, that station 2 has no fault.
GATEWAYS = [{"preset": "node-red", "topics": "panelline/A/gateway/#", "stations": {"2": {"fault": "fault"}}}]
_TRAP_STATION = "stations/4/events"
_TRAP_BLOCK = "X9"


class Message(NamedTuple):
    topic: str
    payload: Any
    qos: int = 1
    retain: bool = False


_CHATTER = Message("gateway/2", {"fault": False}, qos=0)

# The broker replays the retained ones at every connection. Each would do harm if it acted again.
PROLOGUE = [
    Message(_TRAP_STATION, {"event": "down"}, retain=True),
    Message(_TRAP_STATION, {"event": "up"}),
    Message("gateway/2", {"fault": True}, retain=True),
    Message("gateway/2", {"fault": False}),
    Message("commands/cancel", {"id": "too-early", "block": _TRAP_BLOCK}, retain=True),
    Message("orders/plan", {"id": "trap", "blocks": [{"id": _TRAP_BLOCK, "times": [200] * 7}]}),
]
REJECTED = {"too-early"}


def rounds_of_messages(chance, rounds, waves=0, wave_blocks=0):
    """A round names only blocks that earlier rounds ordered. It ends with a busy line and work waiting.

    A wave is one very large order, which the line then builds in rounds of thousands of events.
    """
    traffic, waiting, stock, script = Traffic(chance), [], [], []
    wave_rounds = {1 + number * rounds // waves for number in range(waves)}
    for number in range(rounds):
        messages = []
        if number % _ROUNDS_BETWEEN_BACKLOGS == 0:
            messages += traffic.build(stock[:_BLOCKS_A_BACKLOG])
            del stock[:_BLOCKS_A_BACKLOG]
        for _ in range(min(2, len(waiting))):
            messages += traffic.build([waiting.pop(chance.choice([0, 0, 1]) % len(waiting))])
        requests = _requests(traffic, chance, waiting, number)
        if number in wave_rounds:
            requests.append(traffic.order("plan", wave_blocks, len(waiting), keep_order=True))
            stock += block_ids(requests[-1])
        for request in requests:
            messages.insert(chance.randint(0, len(messages)), request)
        script.append(messages)
    cancel_trap = ("commands/cancel", {"id": "at-last", "block": _TRAP_BLOCK})
    script += [traffic.build(stock + waiting), [cancel_trap], [traffic.order("plan", 5, keep_order=True)]]
    return [list(_as_sent(messages, chance)) for messages in script]


def _as_sent(messages, chance):
    for topic, payload in messages:
        may_retain = topic not in (_TRAP_STATION, "commands/cancel")
        yield Message(topic, payload, retain=may_retain and chance.random() < _SHARE_RETAINED)
        if chance.random() < _SHARE_WITH_QOS_0:
            yield _CHATTER


def _requests(traffic, chance, waiting, number):
    requests = []
    if waiting and chance.random() < 0.25:
        block = waiting.pop(chance.randrange(len(waiting)))
        requests.append(("commands/cancel", {"id": f"cancel-{number}", "block": block}))
    orders = [traffic.order("urgent", 1)]
    if len(waiting) < _FEWEST_WAITING:
        orders.append(traffic.order("plan", 6, len(waiting), keep_order=chance.random() < 0.5))
    for order in orders:
        waiting += block_ids(order)
    return requests + orders
