"""The rule that `next` and replies flow whatever else cannot be sent, as a property of the outbox.

The broker here is a model with seeded faults. test_limits.py and test_denials.py meet each on a real one.
"""

import json
import random
from collections import deque

import pytest

from agent.mqtt.limits import LARGEST_PACKET, BrokerLimits
from agent.mqtt.obstacles import Denial
from agent.mqtt.outbox import Outbox

TICK = 0.05
CONFIRM_SECONDS = 3


class Broker:
    """It may have a size limit, a window and denied topics, and one of three ways to turn a message down."""

    def __init__(self, chance):
        self.chance, self.now = chance, 0.0
        self.limit = chance.choice([LARGEST_PACKET, 3_000, 4_096, 11_111])
        self.announces = chance.random() < 0.3
        self.window = chance.choice([1, 2, 10, 65_535])
        self.denied = set(chance.sample(["plan", "state", "next/block"], chance.choice([0, 0, 1, 2])))
        self.manner = chance.choice(["hangs up", "says no", "keeps silent"])
        self.outbox = Outbox(overhead=0, clock=lambda: self.now)
        self.wire, self.numbers, self.heard = deque(), 0, []
        self.connect()

    def connect(self):
        self.wire.clear()
        self.outbox.start_over(BrokerLimits(self.limit if self.announces else LARGEST_PACKET, self.window))

    def hang_up(self):
        self.outbox.connection_lost()
        self.connect()

    def publish(self, topic, data, retain):
        assert len(self.wire) < self.window
        assert len(data) <= self.limit or not self.announces
        self.numbers += 1
        self.wire.append((self.numbers, topic, data))
        return self.numbers

    def tick(self):
        self.now += TICK
        self.outbox.give_up_after(CONFIRM_SECONDS)
        self.outbox.flush(self.publish)
        for _ in range(self.chance.randint(1, 5)):
            if self.wire:
                self.answer(*self.wire.popleft())

    def answer(self, number, topic, data):
        if len(data) <= self.limit and topic not in self.denied:
            self.heard.append((topic, json.loads(data)))
            self.outbox.confirm(number)
        elif self.manner == "hangs up":
            self.hang_up()
        elif self.manner == "says no":
            self.outbox.deny(number, Denial("no", maybe_size=topic not in self.denied))

    def newest(self, topic):
        return next((message for name, message in reversed(self.heard) if name == topic), {})


def busy_spell(broker, chance):
    """Publish at random while the broker also fails at random. Return what was published last."""
    newest, replies = {}, []
    for serial in range(chance.randint(1, 150)):
        topic = chance.choice(["plan", "state", "next", "next/block", "replies", "replies"])
        rows = chance.choice([0, 0, 10, 60, 200]) * (not topic.startswith("next"))
        payload = json.dumps({"serial": serial, "rows": [{"text": "é" * 20}] * rows})
        if topic == "replies":
            broker.outbox.send(topic, payload)
            replies.append(serial)
        else:
            broker.outbox.retain(topic, payload)
            newest[topic] = serial
        if chance.random() < 0.03:
            broker.hang_up()
        for _ in range(chance.randint(0, 2)):
            broker.tick()
    return newest, replies


def has_delivered(broker, newest, replies, topics):
    heard = {message["serial"] for topic, message in broker.heard if topic == "replies"}
    return heard == set(replies) and all(broker.newest(each).get("serial") == newest[each] for each in topics)


def run_until(broker, done, seconds):
    deadline = broker.now + seconds
    while not done():
        assert broker.now < deadline, vars(broker) | {"heard": broker.heard[-3:]}
        broker.tick()


@pytest.mark.parametrize("seed", range(80))
def test_whatever_the_broker_would_take_arrives_and_the_rest_is_reported(seed):
    chance = random.Random(seed)
    broker = Broker(chance)
    newest, replies = busy_spell(broker, chance)
    allowed, denied = newest.keys() - broker.denied, newest.keys() & broker.denied
    # Silence takes a timeout to notice, at each attempt. The other manners cost only round trips.
    seconds = 120 if broker.manner == "keeps silent" else 10

    run_until(broker, lambda: has_delivered(broker, newest, replies, allowed & {"next"}), seconds)
    run_until(broker, lambda: has_delivered(broker, newest, replies, allowed), seconds)
    run_until(broker, lambda: broker.outbox.blocked.keys() == denied, seconds)
    for topic in newest:
        serials = [message["serial"] for name, message in broker.heard if name == topic]
        assert serials == sorted(serials)

    broker.denied = set()
    run_until(broker, lambda: has_delivered(broker, newest, replies, newest), 61 + seconds)
    assert not broker.outbox.blocked
