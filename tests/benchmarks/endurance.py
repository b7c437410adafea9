"""A million synthetic events through the real agent: its memory on the way, and its restart afterwards.

Run it with `python -m tests.benchmarks.endurance`. The agent sequences each order with a short search,
and the line builds what it planned, so the solver's memory is exercised along with the journal's.
"""

import argparse
import math
import random
import statistics
import time

import psutil

from tests.benchmarks.live import live_line, machine, verdict
from tests.benchmarks.traffic import EVENTS_A_BLOCK, Traffic

BLOCKS_AN_ORDER = 100
EVENTS_AN_ORDER = BLOCKS_AN_ORDER * EVENTS_A_BLOCK
RESTARTS = 3
MOST_SECONDS, MOST_MEGABYTES = 5, 400
# The allocator moves the figure by a few megabytes either way. This much is 10 bytes an event.
MOST_GROWTH_MEGABYTES = 5


def build_one_order(probe, traffic):
    topic, order = traffic.order("plan", BLOCKS_AN_ORDER)
    probe.received.clear()
    probe.publish(topic, order)
    plan = probe.latest("plan", lambda plan: order["id"] in plan["requests"])
    for message in traffic.build(plan["sequence"]):
        probe.publish(*message)


def feed(live, orders):
    """The agent's resident megabytes after each order."""
    traffic, process, megabytes = Traffic(random.Random(0)), psutil.Process(live.agent.process.pid), []
    print("| Events | Resident MB |\n|--:|--:|")
    for done in range(1, orders + 1):
        build_one_order(live.probe, traffic)
        megabytes.append(process.memory_info().rss / 1e6)
        if done == 1 or done * 10 // orders > (done - 1) * 10 // orders:
            print(f"| {done * EVENTS_AN_ORDER:,} | {megabytes[-1]:.1f} |", flush=True)
    for message in traffic.empty_line():
        live.probe.publish(*message)
    live.probe.latest("state", lambda state: state["built"] == orders * BLOCKS_AN_ORDER)
    return megabytes


def growth(megabytes):
    """From the fifth tenth of the run to the last, by their medians."""
    tenth = max(1, len(megabytes) // 10)
    return statistics.median(megabytes[-tenth:]) - statistics.median(megabytes[4 * tenth : 5 * tenth])


def restart_seconds(live):
    """From launch after `kill -9` until /readyz answers 200."""
    before = live.probe.latest("state")
    live.agent.kill()
    live.probe.received.clear()
    started = time.perf_counter()
    live.agent.start()
    seconds = time.perf_counter() - started
    assert live.probe.latest("state") == before
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    orders = max(10, math.ceil(parser.parse_args().events / EVENTS_AN_ORDER))
    with live_line(time_limit=0.05, drift=False) as live:
        started = time.perf_counter()
        megabytes = feed(live, orders)
        stored = sum(file.stat().st_size for file in live.agent.state_dir.iterdir()) / 1e6
        print(f"{orders} orders in {time.perf_counter() - started:.0f} s; store {stored:.0f} MB; {machine()}")
        restarts = [restart_seconds(live) for _ in range(RESTARTS)]
    results = {
        f"Most resident memory {max(megabytes):.0f} MB": max(megabytes) < MOST_MEGABYTES,
        f"Growth over the second half {growth(megabytes):+.1f} MB": growth(megabytes) < MOST_GROWTH_MEGABYTES,
        f"Restart to ready {', '.join(f'{each:.2f}' for each in restarts)} s": max(restarts) <= MOST_SECONDS,
    }
    for text, met in results.items():
        print(f"{text}: {verdict(met)}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    raise SystemExit(main())
