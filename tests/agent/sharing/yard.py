"""Several engines with their real stores, and a broker that a test can hold up or break."""

import json
import threading
from concurrent.futures import Future
from queue import SimpleQueue

from agent.calendar import Timebase
from agent.errors import ServiceError
from agent.messages.instants import parse_instant
from agent.messages.outbound import Reply, StateMessage
from agent.sharing.order import LiveLine, SharedOrder
from agent.sharing.sending import share_out
from tests.support.messages import block


def ordered(name, times=(10, 10, 10), **fields):
    """A block as a sheet gives it. `lines` are those that may take it."""
    return block(name, [[time] * 3 for time in times], **fields)


class Crash(Exception):
    """The planner's program dies."""


class Yard:
    """`fate(line, topic)` says what becomes of each request.

    It is "answered", "unanswered" (it arrives, but its reply is lost), "queued" (until `deliver_queue`),
    or "crash" (the sender dies before it is sent).
    """

    def __init__(self, rigs):
        self.rigs, self.queue, self.asked = rigs, [], []
        self.fate = lambda line, topic: "answered"

    def ask(self, topic, payloads):
        return {line: self._ask(line, topic, payload) for line, payload in payloads.items()}

    def _ask(self, line, topic, payload):
        fate = self.fate(line, topic)
        if fate == "crash":
            raise Crash
        self.asked.append((line, topic))
        if fate == "queued":
            self.queue.append((line, topic, payload))
        elif (reply := self.deliver(line, topic, payload)) and fate == "answered":
            return reply
        return ServiceError(f"line {line!r} did not answer")

    def deliver(self, line, topic, payload):
        return Reply.model_validate(self.rigs[line].deliver(topic, json.loads(json.dumps(payload))))

    def deliver_queue(self):
        queue, self.queue = self.queue, []
        return [self.deliver(*request) for request in queue]

    def heal(self):
        self.fate = lambda line, topic: "answered"

    def order(self, blocks, *, lines=None, id="rush", kind="urgent", keep_order=False):
        allowed = {each["id"]: tuple(each.get("lines", ())) for each in blocks}
        payloads = {each["id"]: {key: each[key] for key in each if key != "lines"} for each in blocks}
        live = {name: self._live(name, payloads) for name in lines or self.rigs}
        return SharedOrder(id, kind, allowed, live, keep_order)

    def _live(self, name, payloads):
        state = StateMessage.model_validate(self.rigs[name].state)
        waiting = self.deliver(name, "commands/list", {"id": "list"}).listing.blocks
        return LiveLine(state, Timebase(parse_instant(state.time)), waiting, payloads)

    def send(self, blocks, *, dry_run=False, **order):
        return share_out(self.order(blocks, **order), self, dry_run=dry_run, pause=lambda _: None)

    def times_ordered(self, name):
        """The line of every order entry in any journal that has the block."""
        return [
            line
            for line, rig in self.rigs.items()
            for (body,) in rig.journal._connection.execute(
                "SELECT body FROM journal WHERE kind = 'order_accepted'"
            )
            for each in json.loads(body)["blocks"]
            if each["id"] == name
        ]

    def waiting(self, line):
        return list(self.rigs[line].journal.state.waiting)

    def send_together(self, orders, chance):
        """Each sender has a thread, and `chance` picks whose request reaches its line next."""
        news, outcomes = SimpleQueue(), []

        class Sender:
            def ask(self, topic, payloads):
                replies = {line: Future() for line in payloads}
                if payloads:
                    news.put([(line, topic, payloads[line], replies[line]) for line in payloads])
                return {line: reply.result(60) for line, reply in replies.items()}

        def run(order):
            try:
                outcomes.append(share_out(order, Sender(), pause=lambda _: None))
            finally:
                news.put([])

        batches = []
        for order in orders:
            threading.Thread(target=run, args=(order,), daemon=True).start()
            batches.append(news.get(timeout=60))
        while batches := list(filter(None, batches)):
            batch = chance.choice(batches)
            *request, reply = batch.pop(chance.randrange(len(batch)))
            self.asked.append(tuple(request[:2]))
            reply.set_result(self.deliver(*request))
            if not batch:
                batches.append(news.get(timeout=60))
        return outcomes
