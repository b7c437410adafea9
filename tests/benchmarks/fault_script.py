"""What the planner and the line send in a fault run. It is synthetic, and fixed by a seed.

The line loads in an order of its own and does not follow `next`. So a calm run and a faulty one get the
very same messages, however their searches went, and the agent has to replan behind most blocks.
"""

from tests.benchmarks.traffic import Traffic, block_ids

_FEWEST_WAITING = 8


def rounds_of_messages(chance, rounds):
    """A round names only blocks that earlier rounds ordered. It ends with a busy line and work waiting."""
    traffic, waiting, script = Traffic(chance), [], []
    for number in range(rounds):
        messages = []
        for _ in range(min(2, len(waiting))):
            messages += traffic.build([waiting.pop(chance.choice([0, 0, 1]) % len(waiting))])
        for request in _requests(traffic, chance, waiting, number):
            messages.insert(chance.randint(0, len(messages)), request)
        script.append(messages)
    return [*script, traffic.build(waiting), [traffic.order("plan", 5, keep_order=True)]]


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
