"""The engine with a real journal and solver, but no broker and no threads."""

import json
import time
from collections import defaultdict

from agent.engine import Engine
from agent.intake.topics import Incoming
from agent.settings import Settings
from agent.store.database import Identity
from agent.store.journal import Journal
from tests.support.messages import START, at


class Runner:
    """Runs each job at once, or keeps it for `finish` while `paused`."""

    def __init__(self, skip):
        self.paused = self.stuck = False
        self.ready = True
        self._skip = skip
        self.jobs = []

    def submit(self, job):
        self.jobs.append(job)
        if not self.paused:
            self.finish()

    def wait(self, job, seconds):
        if not job.future.done():
            self._skip(seconds)

    def finish(self):
        self.jobs.pop(0).run()


class Rig:
    """By default three stations and the events clock. `wall` is the wall clock, in epoch seconds."""

    def __init__(self, directory, **settings):
        defaults = {"stations": 3, "clock": "events", "max_evaluations": 3000, "threads": 1, "time_limit": 60}
        self.settings = Settings(state_dir=directory, **defaults | settings)
        self.wall = START
        self.published = defaultdict(list)
        self.searches, self.quotes = Runner(self.skip), Runner(self.skip)
        self._ids = self._skipped = 0
        self._standstill = None
        self.open()

    def open(self):
        settings = self.settings
        self.journal = Journal(settings.state_dir, Identity(settings.line, settings.stations))
        self.engine = Engine(
            settings, self.journal, self, self.searches, self.quotes, lambda: self.wall, self.monotonic
        )

    def monotonic(self):
        return (self._standstill or time.monotonic()) + self._skipped

    def stop_clock(self):
        """From now on only `skip` moves the monotonic clock, so the machine's speed does not matter."""
        self._standstill = time.monotonic()
        return self

    def skip(self, seconds):
        """Let seconds pass on the monotonic clock."""
        self._skipped += seconds

    def close(self):
        self.journal.close()

    def restart(self):
        self.close()
        self.searches.jobs.clear()
        self.open()

    def retain(self, topic, payload):
        self.published[topic].append(payload)

    send = retain

    def deliver(self, topic, payload, absolute=False):
        """Hand over one message, and return its reply if there is one."""
        data = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        replies = len(self.published["replies"])
        topic = topic if absolute else self.settings.topic_root + topic
        self.engine.process([Incoming(topic, data, self.monotonic())])
        return self.last("replies") if len(self.published["replies"]) > replies else None

    def request(self, topic, **fields):
        self._ids += 1
        return self.deliver(topic, {"id": f"r{self._ids}", **fields})

    def accept(self, topic, **fields):
        reply = self.request(topic, **fields)
        assert reply["status"] == "accepted", reply
        return reply

    def refuse(self, topic, **fields):
        """Expect a rejection that changes nothing, and return its error."""
        seq = self.journal.seq
        reply = self.request(topic, **fields)
        assert (reply["status"], self.journal.seq) == ("rejected", seq), reply
        return reply["error"]

    def order_plan(self, *blocks, minute=0, keep_order=True):
        return self.accept("orders/plan", blocks=blocks, keep_order=keep_order, time=at(minute))

    def order_urgent(self, *blocks, minute=None):
        return self.accept("orders/urgent", blocks=blocks, time=None if minute is None else at(minute))

    def event(self, station, event, block=None, minute=None, **fields):
        payload = {"event": event, "block": block, "time": None if minute is None else at(minute)}
        return self.deliver(f"stations/{station}/events", payload | fields)

    def settle(self):
        """Do what the service does between messages."""
        self.engine.refresh_view()
        self.engine.process([])

    def last(self, topic):
        return json.loads(self.published[topic][-1])

    @property
    def plan(self):
        return self.last("plan")

    @property
    def next(self):
        return self.last("next")

    @property
    def state(self):
        self.engine.refresh_view()
        return self.last("state")

    @property
    def occupants(self):
        return [station["block"] for station in self.state["stations"]]

    def metric(self, name, **labels):
        return self.engine.metrics.registry.get_sample_value(f"panelline_{name}", {"line": "A", **labels})
