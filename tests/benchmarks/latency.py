"""From the trigger to the plan, as a client of Mosquitto sees it, with 60 to 5,000 synthetic blocks waiting.

Run it with `python -m tests.benchmarks.latency`. The agent has its default settings, and a calendar where
the table says so. The clock runs from just before the trigger is published until the plan that answers the
urgent order arrives.
"""

import argparse
import json
import math
import random
import statistics
import time
from queue import SimpleQueue

from tests.benchmarks.live import live_line, machine, verdict
from tests.benchmarks.traffic import Traffic, block_ids

TIME_LIMIT = 2.0
ALLOWANCES = {60: 0.25, 1_000: 0.5, 5_000: 2.0}  # seconds after a wait, by the number of blocks
CALENDAR = {"calendar": json.dumps({"shifts": ["06:00-22:00"], "breaks": ["12:00-12:30"]})}


class Experiment:
    def __init__(self, chance, blocks):
        self.traffic, self._blocks = Traffic(chance), blocks
        self.probe = None
        self._waiting = set()
        self._plans = SimpleQueue()

    def listen(self, client):
        client.message_callback_add(
            "panelline/A/plan", lambda _, __, got: self._plans.put((time.perf_counter(), got.payload))
        )

    def after_waiting(self, seconds):
        """The order comes while station 1 is occupied, and the trigger is that block moving on."""
        self._top_up(self._blocks)
        self._send(self.traffic.load(self._next_block()))
        order = self._urgent_order()
        self._send([order])
        time.sleep(seconds)
        *progress, trigger = self.traffic.clear_first_station()
        self._send(progress)
        return self._seconds_to_plan(trigger, order)

    def with_station_empty(self):
        """The order is its own trigger."""
        self._top_up(self._blocks - 1)
        order = self._urgent_order()
        return self._seconds_to_plan(order, order)

    def _top_up(self, size):
        """Build a block or two and order as many, so that planned work moves through as well."""
        while len(self._waiting) >= size:
            self._send(self.traffic.build([self._next_block()]))
        order = self.traffic.order("plan", size - len(self._waiting), len(self._waiting), keep_order=True)
        self._waiting.update(block_ids(order))
        self._seconds_to_plan(order, order)

    def _urgent_order(self):
        order = self.traffic.order("urgent", 1, behind=3)
        self._waiting.update(block_ids(order))
        return order

    def _next_block(self):
        upcoming = self.probe.latest("next", lambda told: not told["hold"] and told["block"] in self._waiting)
        self._waiting.remove(upcoming["block"])
        return upcoming["block"]

    def _send(self, messages):
        for message in messages:
            self.probe.publish(*message)

    def _seconds_to_plan(self, trigger, order):
        started = time.perf_counter()
        self._send([trigger])
        while True:
            arrived, payload = self._plans.get(timeout=60)
            plan = json.loads(payload)
            if order[1]["id"] in plan["requests"]:
                assert arrived > started and not plan["fallback"] and set(plan["sequence"]) == self._waiting
                return arrived - started


def report(case, samples, target):
    """Print a row, and say whether the target is met. The percentile is by nearest rank."""
    p99 = sorted(samples)[math.ceil(0.99 * len(samples)) - 1]
    cells = (f"{1000 * each:,.0f} ms" for each in (statistics.median(samples), p99, max(samples), target))
    print(f"| {case} | {len(samples)} | {' | '.join(cells)}, {verdict(p99 <= target)} |", flush=True)
    return p99 <= target


def measure(blocks, calendar, waited, others):
    chance, allowance = random.Random(0), ALLOWANCES[blocks]
    line = Experiment(chance, blocks)
    cases = [
        ("2 s", waited, lambda: line.after_waiting(2), allowance),
        ("0 to 2 s", others, lambda: line.after_waiting(chance.uniform(0, 2)), TIME_LIMIT + allowance),
        ("not at all", others, line.with_station_empty, TIME_LIMIT + allowance),
    ]
    setting = f"{blocks:,} | {'yes' if calendar else 'no'}"
    with live_line(line.listen, **CALENDAR if calendar else {}) as live:
        line.probe = live.probe
        return [
            report(f"{setting} | {case}", [sample() for _ in range(size)], target)
            for case, size, sample, target in cases
            if size
        ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, nargs="+", choices=ALLOWANCES, default=list(ALLOWANCES))
    parser.add_argument("--calendar", nargs="+", choices=("no", "yes"), default=["no", "yes"])
    parser.add_argument("--waited", type=int, default=20, help="samples in which the order waits 2 s")
    parser.add_argument("--others", type=int, default=10, help="samples for each of the other two cases")
    args = parser.parse_args()
    print(machine())
    print("| Blocks | Calendar | The order waited | Samples | Median | p99 | Slowest | Target for p99 |")
    print("|--:|---|---|" + "--:|" * 5)
    met = [
        measure(blocks, calendar == "yes", args.waited, args.others)
        for blocks in args.blocks
        for calendar in args.calendar
    ]
    return 0 if all(map(all, met)) else 1


if __name__ == "__main__":
    raise SystemExit(main())
