"""The simulated line's PLC and its planner. They talk only MQTT, and load what `next` says."""

import json
import math
import random
import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from queue import Empty, SimpleQueue
from typing import Any

from agent.errors import ServiceError
from agent.messages.instants import format_instant
from agent.messages.outbound import NextMessage, PlanMessage, PlannedBlock, Reply
from agent.mqtt.connection import Connection, Delivery
from agent.settings import Settings
from agent.simulator.case import order_blocks, sampled_durations
from agent.simulator.plant import Happening, Plant
from line_model import Block

_PATIENCE_SECONDS = 60.0


class SimulatedLine:
    """It builds whatever the agent plans, whoever ordered it.

    Simulated time stands still while the line waits for the agent. `pace` is its minutes a second.
    """

    def __init__(self, settings: Settings, origin: float, chance: random.Random) -> None:
        self.plant = Plant(len(settings.stations), settings.buffers)
        self.pace = math.inf
        self.plans: list[PlanMessage] = []
        self.loaded_under: dict[str, int] = {}
        self._root, self._origin, self._chance = settings.topic_root, origin, chance
        self._to_build: dict[str, list[float]] = {}
        self._unplanned: dict[
            str, str
        ] = {}  # our own blocks that no plan has answered yet, with their orders
        self._next = NextMessage(version=0, block=None, hold=False)
        self._waiting: set[str] = set()  # by the agent's newest state
        self._replies: dict[object, Reply] = {}
        self._inbox: SimpleQueue[Delivery] = SimpleQueue()
        self._connection = Connection(settings, self._inbox.put)
        self._connection.open([self._root + topic for topic in ("plan", "next", "replies", "state")])

    def close(self) -> None:
        self._connection.close()

    def order(self, kind: str, order_id: str, blocks: Sequence[Block], **fields: Any) -> None:
        """Send a `plan` or `urgent` order, and wait until it is accepted."""
        payload = {"id": order_id, "blocks": order_blocks(blocks, self._origin), **fields}
        self._to_build |= {block.id: sampled_durations(block.times, self._chance) for block in blocks}
        self._unplanned |= {block.id: order_id for block in blocks}
        self._publish(f"orders/{kind}", payload, self.plant.minute)
        self._wait_for(lambda: order_id in self._replies, f"a reply to order {order_id}")
        if error := self._replies.pop(order_id).error:
            raise ServiceError(f"order {order_id} was rejected: {error}")

    def run(self, until: float = math.inf, done: Callable[[], bool] = lambda: False) -> None:
        """Work up to a minute, until `done`, or until every block is built."""
        plant = self.plant
        while not done():
            if plant.can_load:
                self._load()
            minute = min(plant.next_finish(), until)
            if minute == math.inf or plant.minute >= until:
                return
            time.sleep((minute - plant.minute) / self.pace)
            for happening in plant.run_to(minute):
                self._report(happening)

    @property
    def blocks_to_load(self) -> int:
        return len(self._to_build)

    @property
    def known_blocks(self) -> list[str]:
        return [*self.plant.entered, *self._to_build, *self._waiting]

    def _load(self) -> None:
        def knows_what_to_do() -> bool:
            block = self._next.block
            # A planner has put a block back to waiting that is still on this line. Its reports will tell.
            is_disputed = block is not None and self.loaded_under.get(block, math.inf) < self._next.version
            is_clear = block in self._to_build or not self._to_build
            return not self._next.hold and (is_clear or (is_disputed and self.plant.next_finish() < math.inf))

        self._wait_for(knows_what_to_do, "the next block")
        if (block := self._next.block) is not None and block in self._to_build:
            self.loaded_under[block] = self._next.version
            self._report(self.plant.load(block, self._to_build.pop(block)))

    def _follow(self, plan: PlanMessage) -> None:
        """Take up the blocks that others have ordered, and drop those that they have cancelled."""
        self.plans.append(plan)
        on_line = {occupant.block for occupant in self.plant.occupants if occupant}
        planned = {block.id: _planned_minutes(block) for block in plan.blocks if block.id not in on_line}
        self._unplanned = {
            block: order
            for block, order in self._unplanned.items()
            if block not in plan.sequence and order not in plan.requests
        }
        self._to_build = planned | {
            block: minutes
            for block, minutes in self._to_build.items()
            if block in planned or block in self._unplanned
        }

    def _follow_state(self, waiting: set[str]) -> None:
        """An order of ours that a planner undoes while it is pending never shows in a plan."""
        for block in (self._waiting - waiting) & self._unplanned.keys():
            del self._unplanned[block]
            self._to_build.pop(block, None)
        self._waiting = waiting

    def _report(self, happening: Happening) -> None:
        payload = {"event": happening.event, "block": happening.block}
        self._publish(f"stations/{happening.station}/events", payload, happening.minute)

    def _publish(self, topic: str, payload: dict[str, Any], minute: float) -> None:
        stamped = payload | {"time": format_instant(self._origin + minute * 60)}
        self._connection.publish(self._root + topic, json.dumps(stamped))

    def _wait_for(self, ready: Callable[[], bool], what: str) -> None:
        while not (self._inbox.empty() and ready()):
            try:
                self._read(self._inbox.get(timeout=_PATIENCE_SECONDS))
            except Empty:
                raise ServiceError(f"the simulated line gave up waiting for {what}") from None

    def _read(self, delivery: Delivery) -> None:
        match delivery.topic.removeprefix(self._root):
            case "next":
                self._next = NextMessage.model_validate_json(delivery.payload)
            case "state":
                self._follow_state(set(json.loads(delivery.payload)["waiting"]))
            case "replies":
                reply = Reply.model_validate_json(delivery.payload)
                self._replies[reply.id] = reply
            case "plan":
                plan = PlanMessage.model_validate_json(delivery.payload)
                if not self.plans or plan.version > self.plans[-1].version:
                    self._follow(plan)


def _planned_minutes(block: PlannedBlock) -> list[float]:
    """The line has not seen this block's order, so each station takes as long as the plan has it stay."""
    return [end[1] - start[1] for start, end in pairwise([*block.starts, block.completion])]
