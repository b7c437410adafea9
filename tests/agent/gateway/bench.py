"""The translator alone, with the memory that the agent would keep for it."""

import json

from agent.gateway.timing import Now
from agent.gateway.translator import Message, Translator
from agent.settings import Settings
from tests.support.messages import START

BITS = {"block": "id{n}", "occupied": "occ{n}", "finished": "fin{n}", "fault": "err{n}"}
CODED = {"block": "id{n}", "state": "state{n}"}
CODES = {"empty": 0, "occupied": 1, "finished": 2, "fault": 9}


def kepware_gateway(tags=BITS):
    return {"preset": "kepware", "topics": "plc", "tags": tags, "codes": CODES}


def reading(tag, value, minute=None, **fields):
    time = {} if minute is None else {"t": round((START + 60 * minute) * 1000)}
    return {"id": tag, "v": value, **time, **fields}


class Bench:
    """Now is minute 1000. A time is believed from the year 2000 up to five minutes ahead."""

    def __init__(self, tags=BITS, now=START + 60_000, **settings):
        settings = Settings(**{"stations": 3, "gateways": [kepware_gateway(tags)]} | settings)
        self.translator = Translator(settings.wiring(), settings.tzinfo)
        self.now = Now(now, lambda claimed: 946_684_800 <= claimed <= now + 300)
        self.stored, self.passing = {}, {}
        self.pause = 45  # seconds from one message to the next, which is too long for a blink

    def restart(self):
        self.passing = {}

    def deliver(self, topic, payload):
        """Return the events, as in `entered A`. The whole translation is kept as `last`."""
        data = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        self.now = self.now._replace(instant=self.now.instant + self.pause)
        self.last = self.translator.translate(Message(topic, data), self.stored | self.passing, self.now)
        self.stored |= json.loads(json.dumps(self.last.stored))
        self.passing |= self.last.passing
        return [f"{event.event} {event.block or ''}".strip() for _, event in self.last.events]

    def batch(self, *readings):
        return self.deliver("plc", {"values": readings})

    def send(self, minute=None, **values):
        """One message about station 1."""
        return self.batch(*(reading(f"{tag}1", value, minute) for tag, value in values.items()))

    def each(self, minute=None, **values):
        """A message for each value, in the order given."""
        return [event for tag, value in values.items() for event in self.send(minute, **{tag: value})]

    @property
    def minutes(self):
        return [round((event.time - START) / 60, 3) for _, event in self.last.events]

    @property
    def verdicts(self):
        return [remark.verdict for remark in self.last.remarks]
