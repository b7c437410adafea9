"""One play of a fault script: the senders, the faults, and the wait for the agent to catch up."""

import json
import math
import time

from agent.line.entries import BlockObserved
from agent.store.history import open_history
from tests.benchmarks.fault_audit import Evidence
from tests.benchmarks.fault_script import PROLOGUE, REJECTED
from tests.support.probe import wait_until

BACKLOG = 1_000  # a round of more messages than this is sent while the agent is down
_SAVE_SECONDS = 2  # a killed broker has all that it confirmed this long before it last saved
_PATIENCE_SECONDS = 120


class Run:
    def __init__(self, live, chance):
        self._broker, self._agent, self._probe = live
        self._chance = chance
        self._requests, self._answered, self._events = {}, {}, set()
        self._entries, self._stored_events, self._withheld = [], 0, []
        self._confirmed, self._unconfirmed = [], []
        self._start_seconds = 0.2

    def set_traps(self):
        """These messages have no times, so they are never repeated. The broker is made to save them."""
        for message in PROLOGUE:
            self._publish(message)
        self._probe.latest("replies")
        self._agent.stop()
        self.restart_broker()
        self._agent.start()

    def play(self, messages, faults=()):
        """Send a round with the first fault at a random point in it, and the others behind it."""
        self._catch_up()
        cut = self._chance.randint(1, 20 if len(messages) > BACKLOG else len(messages))
        for message in messages[:cut]:
            self._send(message)
            time.sleep(self._chance.expovariate(1000) if faults else 0)
        # From a tenth of a millisecond, inside a commit, to a fifth of a second, past a search.
        time.sleep(10 ** self._chance.uniform(-4, -0.7) if faults else 0)
        for fault in faults[:1]:
            fault(self)
        for message in messages[cut:]:
            self._send(message)
        self._await_broker()
        for fault in faults[1:]:
            fault(self)

    def kill_agent(self):
        """If it is down already, it is killed while it starts or works off its backlog."""
        if not self._agent.running:
            self._agent.launch()
            time.sleep(self._chance.uniform(0.3, 2.0) * self._start_seconds)
        assert self._agent.running, f"the agent ended by itself:\n{self._agent.log.read_text()[-2000:]}"
        self._agent.kill()

    def restart_broker(self):
        self._broker.stop()
        self._broker.start()

    def kill_broker(self):
        self._broker.kill()
        forgotten_since = self._broker.database.stat().st_mtime - _SAVE_SECONDS
        self._broker.start()
        self._confirmed = [each for each in self._confirmed if each[0] > forgotten_since]
        repeats = [message for _, message in self._confirmed] + self._unconfirmed
        self._confirmed, self._unconfirmed = [], []
        for message in repeats:
            self._send(message)

    def evidence(self):
        self._catch_up()
        last_block = list(self._requests.values())[-1]["blocks"][-1]["id"]
        state = self._probe.latest(
            "state", lambda state: last_block in state["waiting"] and not state["hold"]
        )
        self._agent.stop()
        self._read_journal()
        answered = {request for request, status in self._answered.items() if status != "rejected"}
        assert self._answered.keys() - answered == REJECTED, self._answered
        return Evidence(self._entries, answered, self._probe.received["plan"], state, self._withheld)

    def _publish(self, message):
        self._probe.publish(message.topic, message.payload, qos=message.qos, retain=message.retain)

    def _send(self, message):
        self._publish(message)
        if message.topic.startswith("stations/"):
            self._events.add((message.topic, message.payload))
        elif message.qos:
            self._requests[message.payload["id"]] = message.payload
        if message.qos:
            self._unconfirmed.append(message)

    def _await_broker(self):
        wait_until(lambda: not self._probe.client._out_messages, "the broker to confirm", _PATIENCE_SECONDS)
        self._confirmed += [(time.time(), message) for message in self._unconfirmed]
        self._unconfirmed = []

    def _catch_up(self):
        """All that was sent must be stored with no further fault to help, or it counts as withheld."""
        if not self._agent.running:
            assert self._agent.process.poll() == -9, self._agent.log.read_text()[-2000:]
            started = time.monotonic()
            self._agent.start()
            self._start_seconds = min(time.monotonic() - started, 1.0)
        self._await_broker()
        fewest, deadline = math.inf, 0
        while (missing := self._missing()) > len(self._withheld):
            if missing < fewest:
                fewest, deadline = missing, time.monotonic() + _PATIENCE_SECONDS
            elif time.monotonic() > deadline:
                self._withheld += [f"after entry {len(self._entries)}"] * (missing - len(self._withheld))
            time.sleep(0.02)
        del self._probe.received["state"][:-1]

    def _missing(self):
        replies = self._probe.received["replies"]
        while replies:
            reply = json.loads(replies.pop(0))
            if self._answered.get(reply["id"]) != "rejected":
                self._answered[reply["id"]] = reply["status"]
        self._read_journal()
        return len(self._requests.keys() - self._answered) + max(0, len(self._events) - self._stored_events)

    def _read_journal(self):
        with open_history(self._agent.state_dir) as history:
            news = [record.entry for _, record in history.rows(after=len(self._entries))]
        self._entries += news
        self._stored_events += sum(isinstance(entry, BlockObserved) for entry in news)
