"""The queue between the network thread and the engine."""

from agent.mqtt.connection import Delivery
from agent.mqtt.inbox import Inbox

MEGABYTE = bytes(1_000_000)


def delivery(number, payload=b"", qos=1):
    return Delivery("topic", payload, 0.0, False, qos, number, None)


def test_deliveries_come_out_in_order_in_batches_of_500():
    inbox = Inbox()
    for number in range(700):
        inbox.put(delivery(number))
    batches = [[each.number for each in inbox.take(0)[0]] for _ in range(3)]
    assert batches == [list(range(500)), list(range(500, 700)), []]


def test_past_64_megabytes_qos_0_is_dropped_and_counted_but_qos_1_is_kept():
    inbox = Inbox()
    for number in range(70):
        inbox.put(delivery(number, MEGABYTE, qos=0))
    inbox.put(delivery(70, MEGABYTE))
    batch, dropped = inbox.take(0)
    assert ([each.number for each in batch], dropped) == ([*range(64), 70], 6)

    inbox.put(later := delivery(71, MEGABYTE, qos=0))
    assert inbox.take(0) == ([later], 0)


def test_a_wake_up_that_came_early_is_not_missed():
    inbox = Inbox()
    inbox.wake()
    assert inbox.take(3600) == ([], 0)
