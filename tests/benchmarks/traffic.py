"""Synthetic orders, and the events of a line that builds them."""

import json
import math
from itertools import count

from agent.simulator.case import STATIONS, order_blocks, random_times, sampled_durations
from agent.simulator.plant import Plant
from line_model import Block, DueDate
from tests.support.messages import START, at

# `left` is the next station's `entered`, so it is sent only at the end. Each event is then a journal entry.
EVENTS_A_BLOCK = 2 * STATIONS + 1
MINUTES_A_BLOCK = 360


class Traffic:
    """A message is a topic below the line's root and a payload."""

    def __init__(self, chance):
        self.plant = Plant(STATIONS)
        self._chance, self._numbers, self._durations = chance, count(1), {}

    def order(self, kind, size, behind=0, **fields):
        """Its blocks are due about when they would be done if `behind` blocks went first."""
        blocks = [self._block(behind + place) for place in range(size)]
        payload = {"id": f"order-{blocks[0].id}", "time": at(self.plant.minute), **fields}
        return f"orders/{kind}", payload | {"blocks": order_blocks(blocks, START)}

    def load(self, block_id):
        return self._messages([self.plant.load(block_id, self._durations.pop(block_id))])

    def clear_first_station(self):
        """The last of these events is the one that frees station 1."""
        return self._run_until(lambda: self.plant.can_load)

    def build(self, block_ids):
        return [event for each in block_ids for event in self.load(each) + self.clear_first_station()]

    def empty_line(self):
        return self._run_until(lambda: self.plant.next_finish() == math.inf)

    def _block(self, place):
        wanted_by = round(self.plant.minute + 2200 + MINUTES_A_BLOCK * (place + self._chance.uniform(0, 4)))
        due = DueDate(wanted_by - 1800, wanted_by - 1200, wanted_by, wanted_by + 600)
        block = Block(str(next(self._numbers)), random_times(self._chance), due)
        self._durations[block.id] = sampled_durations(block.times, self._chance)
        return block

    def _run_until(self, done):
        events = []
        while not done():
            events += self._messages(self.plant.run_to(self.plant.next_finish()))
        return events

    def _messages(self, happenings):
        return [
            (f"stations/{station}/events", json.dumps({"event": event, "block": block, "time": at(minute)}))
            for minute, station, event, block in happenings
            if event != "left" or station == STATIONS
        ]


def block_ids(order):
    return [block["id"] for block in order[1]["blocks"]]
