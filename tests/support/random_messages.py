"""Messages at random, for a line of three stations: mostly sensible, often absurd, at times malformed."""

import json

from agent.messages.inbound import REQUESTS
from tests.support.messages import at

NAMES = [f"B{number}" for number in range(40)]
ABSURD_TIMES = ["2062-03-02T08:00:00Z", "9999-12-31T23:59:59Z", "9998-06-01", "0001-01-01T00:00:00Z", 0, 1e10]
ABSURD_VALUES = [
    None,
    True,
    -1,
    0,
    1e308,
    10**30,
    "",
    "NaN",
    "\ud800",
    "x" * 300,
    [],
    [[]],
    {},
    *ABSURD_TIMES,
]


class RandomMessages:
    """`state` gives the agent's state, so that most messages are about blocks that it knows."""

    def __init__(self, chance, state, with_pairs=False):
        self._chance, self._state, self._with_pairs = chance, state, with_pairs
        self.minute, self._ids = 0.0, 0

    def draw(self):
        """A topic below the line's root, and a payload."""
        chance = self._chance
        self.minute += chance.choice([0, 0, 0.01, 1, 10, 10, 200])
        kinds = {self._order: 4, self._command: 7, self._correction: 1, self._move: 6, self._report: 3}
        topic, payload = chance.choices(list(kinds), list(kinds.values()))[0]()
        if not topic.startswith("stations/"):
            self._ids += 1
            payload["id"] = f"r{self._ids}"
        if chance.random() < 0.8:
            payload["time"] = at(self.minute - chance.choice([0, 0, 0, 0, 5, 500]))
        if chance.random() < 0.12:
            self._spoil(payload)
        data = json.dumps(payload).encode()
        return topic, data[: chance.randrange(len(data))] if chance.random() < 0.02 else data

    def request(self, topic, **fields):
        self._ids += 1
        return topic, json.dumps({"id": f"r{self._ids}", "time": at(self.minute), **fields}).encode()

    def backlog(self):
        """Enough blocks that a short search does not simply try every order."""
        blocks = [{"id": name, "times": self._block(name)["times"]} for name in NAMES[:20]]
        return self.request("orders/plan", blocks=blocks, keep_order=True)

    def _spoil(self, payload):
        """Put an absurd value somewhere, at any depth."""
        chance, holder = self._chance, payload
        if chance.random() < 0.3:
            payload["time"] = chance.choice(ABSURD_TIMES)
            return
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and chance.random() < 0.8):
                holder[key] = chance.choice(ABSURD_VALUES)
                return
            holder = holder[key]

    def _waiting(self):
        return self._chance.choice(list(self._state().waiting) or NAMES)

    def _on_line(self):
        return self._chance.choice(
            [each.passage.block.id for each in self._state().tracker.positions()] or NAMES
        )

    def _some(self, share, **fields):
        return {name: value for name, value in fields.items() if self._chance.random() < share}

    def _details(self):
        chance, due = self._chance, self.minute + self._chance.uniform(-50, 400)
        return self._sequence_rules() | self._some(
            0.25,
            due=[None, None, at(due), at(due + 60)],
            release=at(self.minute + chance.choice([-10, 5, 5000])),
            after=[self._waiting()],
            urgent=chance.random() < 0.5,
        )

    def _sequence_rules(self):
        if not self._with_pairs:
            return {}
        leader = self._chance.choice([self._waiting(), self._waiting(), self._on_line(), None])
        return self._some(0.3, follows=leader, kind=self._chance.choice(["curved", "Curved", "wide", None]))

    def _block(self, name):
        chance = self._chance
        likely = [chance.choice([0, 1, 10, 30, 60, chance.uniform(1, 90)]) for _ in range(3)]
        times = likely if chance.random() < 0.5 else [[0.8 * each, each, 1.5 * each] for each in likely]
        rare = self._some(0.1, pin=chance.randint(1, 6), rework=True)
        return {"id": name, "times": times, **self._details(), **rare}

    def _order(self):
        chance = self._chance
        fresh = [f"N{self._ids}-{number}" for number in range(chance.randint(1, 3))]
        topic = chance.choice(["orders/plan", "orders/plan", "orders/urgent", "commands/quote"])
        payload = self._some(0.5, keep_order=True) | self._some(0.15, replace=True) if "plan" in topic else {}
        if payload.get("replace"):
            fresh += [name for name in self._state().waiting if chance.random() < 0.7]
        names = [chance.choice([name] * 6 + [chance.choice(NAMES), self._on_line()]) for name in fresh]
        return topic, payload | {"blocks": [self._block(name) for name in names]}

    def _command(self):
        chance, block = self._chance, self._waiting()
        position = chance.randint(1, len(self._state().waiting) + 1)
        name, payload = chance.choice(
            [
                *[("cancel", {"block": block})] * 2,
                *[("pin", {"block": block, "position": position})] * 3,
                ("unpin", {"block": block}),
                ("update", {"block": block, **self._details()}),
                ("update", {"block": block, "after": [chance.choice([self._waiting(), self._on_line()])]}),
                ("reschedule", {}),
                *[("move", {"block": block, "before": self._waiting(), **self._some(0.3, pinned=True)})] * 2,
                *[("undo", {"request": f"r{self._ids - chance.choice([0, 0, 1, 2])}"})] * 4,
                ("breakdown", {"station": chance.randint(1, 3), "over": chance.random() < 0.5}),
                ("choose", {"alternative": chance.choice(["fastest", "most_punctual", "least_change"])}),
            ]
        )
        return f"commands/{name}", payload

    def _correction(self):
        chance = self._chance
        if chance.random() < 0.5 and "commands/remove" in REQUESTS:
            return "commands/remove", {"block": self._on_line(), "to": chance.choice(["waiting", "scrap"])}
        stations = [chance.choice([None, None, self._on_line(), self._waiting()]) for _ in range(3)]
        return "commands/sync", {"stations": stations, **self._some(0.5, waiting=[self._on_line()])}

    def _move(self):
        """What a line does: the newest block moves on, or the next is loaded, with or without a hold."""
        state = self._state()
        positions = state.tracker.positions()
        if positions and (positions[-1].station == 1 or self._chance.random() < 0.3):
            block, station = positions[-1].passage.block.id, positions[-1].station
            return f"stations/{min(max(station, 1), 3)}/events", {"event": "left", "block": block}
        return "stations/1/events", {"event": "entered", "block": next(iter(state.waiting), "B0")}

    def _report(self):
        chance = self._chance
        event = chance.choice(["entered", "finished", "left", "down", "down", "up", "up"])
        block = chance.choice(
            [self._on_line(), self._on_line(), self._waiting(), "NOREAD", chance.choice(NAMES)]
        )
        payload = {"event": event, "block": block, **self._some(0.5, repair=chance.choice([0, 30, 900]))}
        return f"stations/{chance.randint(1, 3)}/events", payload
