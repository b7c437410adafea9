"""What the planner and the line send in a fault run. It is synthetic, and fixed by a seed.

The line loads blocks as they were ordered, swaps a pair now and then, and does not read `next`. So a calm
run and a faulty one get the very same messages, however their searches went.
"""

from typing import Any, NamedTuple

from tests.benchmarks.traffic import Traffic, block_ids

_FEWEST_WAITING, _MOST_WAITING = 8, 20
_SHARE_RETAINED = 0.2
_SHARE_WITH_QOS_0 = 0.5
_BLOCKS_A_BACKLOG = 150
_SHARE_SWAPPED = 0.1

# A gateway says again and again, at QoS 0, that station 2 has no fault.
GATEWAYS = [{"preset": "node-red", "topics": "panelline/A/gateway/#", "stations": {"2": {"fault": "fault"}}}]
_TRAP_STATION = "stations/4/events"
_TRAP_BLOCK = "5"  # of the first order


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
]
REJECTED = {"too-early"}


def rounds_of_messages(chance, rounds, waves=0, wave_blocks=0):
    """A round names only blocks that earlier rounds ordered. It ends with a busy line and work waiting.

    A wave is one very large order, which the line then builds in rounds of thousands of events.
    """
    traffic, waiting, script = Traffic(chance), [], []
    wave_rounds = {1 + number * rounds // waves for number in range(waves)}
    for number in range(rounds):
        has_wave = len(waiting) > _MOST_WAITING and number % 2
        count = min(_BLOCKS_A_BACKLOG, len(waiting) - _FEWEST_WAITING) if has_wave else 2
        loaded, waiting = waiting[:count], waiting[count:]
        messages = traffic.build(loaded[:: -1 if count == 2 and chance.random() < _SHARE_SWAPPED else 1])
        requests = []
        if waiting and chance.random() < 0.25:
            requests.append(("commands/cancel", {"id": f"cancel-{number}", "block": waiting.pop()}))
        size = wave_blocks if number in wave_rounds else 6 if len(waiting) < _FEWEST_WAITING else 1
        requests.append(_order(traffic, chance, size, waiting))
        waiting += block_ids(requests[-1])
        for request in requests:
            messages.insert(chance.randint(0, len(messages)), request)
        script.append(messages)
    script += [traffic.build(waiting), [traffic.order("plan", 5, keep_order=True)]]
    return [list(_as_sent(messages, chance)) for messages in script]


def _as_sent(messages, chance):
    for topic, payload in messages:
        may_retain = topic not in (_TRAP_STATION, "commands/cancel")
        yield Message(topic, payload, retain=may_retain and chance.random() < _SHARE_RETAINED)
        if chance.random() < _SHARE_WITH_QOS_0:
            yield _CHATTER


def _order(traffic, chance, size, waiting):
    """Each block is to come after the one before, so that the script knows what the plan will be."""
    kind, fields = ("urgent", {}) if size == 1 else ("plan", {"keep_order": chance.random() < 0.5})
    order = traffic.order(kind, size, len(waiting), **fields)
    for block, before in zip(order[1]["blocks"], (waiting[-1:] or [None]) + block_ids(order), strict=False):
        block["after"] = [before] if before else []
    return order
