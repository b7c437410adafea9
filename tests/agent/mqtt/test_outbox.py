"""What goes out to the broker, and in which order."""

from agent.mqtt.limits import BrokerLimits
from agent.mqtt.outbox import Outbox


class Wire(list):
    """A message's number is its place on the wire."""

    def __call__(self, topic, payload, retain):
        self.append((topic, payload.decode(), retain))
        return len(self)


def flushed(outbox):
    outbox.flush(wire := Wire())
    return wire


def test_a_retained_topic_has_one_message_in_flight_and_then_sends_only_its_newest():
    outbox = Outbox()
    outbox.retain("plan", "1")
    assert flushed(outbox) == [("plan", "1", True)]
    outbox.retain("plan", "2")
    outbox.retain("plan", "3")
    assert flushed(outbox) == []
    outbox.confirm(1)
    assert flushed(outbox) == [("plan", "3", True)]


def test_next_does_not_overtake_the_plan_that_it_belongs_to():
    outbox = Outbox()
    outbox.retain("plan", "1")
    flushed(outbox)
    outbox.retain("plan", "2")
    outbox.retain("next", "2")
    assert flushed(outbox) == []
    outbox.confirm(1)
    assert flushed(outbox) == [("plan", "2", True), ("next", "2", True)]


def test_a_new_connection_gets_everything_retained_and_the_replies_that_were_not_confirmed():
    outbox = Outbox()
    outbox.retain("plan", "1")
    outbox.send("replies", "confirmed")
    outbox.send("replies", "in flight")
    flushed(outbox)
    outbox.confirm(1)
    outbox.confirm(2)
    outbox.send("replies", "unsent")

    outbox.start_over(BrokerLimits())
    assert [payload for _, payload, _ in flushed(outbox)] == ["1", "in flight", "unsent"]


def test_it_is_empty_only_when_the_broker_has_confirmed_everything():
    outbox = Outbox()
    outbox.send("replies", "one")
    flushed(outbox)
    assert not outbox.is_empty
    outbox.confirm(1)
    assert outbox.is_empty


def test_a_broker_that_confirms_nothing_cannot_use_up_the_message_numbers():
    outbox, wire = Outbox(), Wire()
    for number in range(70_000):
        outbox.send("replies", str(number))
        outbox.flush(wire)
    assert len(wire) == 1000
