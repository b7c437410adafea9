"""Journalled events a second, beside a bare paho subscriber that is sent the same synthetic messages.

Run it with `python -m tests.benchmarks.throughput`. The clock runs from the first publish until the last
message has been taken, so the sender and the broker share the machine with what is measured.
"""

import argparse
import multiprocessing
import random
import socket
import statistics
import time

import paho.mqtt.client as paho

from agent.line.entries import BlockObserved
from agent.store.history import open_history
from tests.benchmarks.live import live_line, machine, verdict
from tests.benchmarks.traffic import EVENTS_A_BLOCK, Traffic, block_ids

TARGET = 2_000
BLOCKS_AN_ORDER = 60


def stream(traffic, orders):
    """Orders with the events that build them. It ends with an order, whose reply marks the end."""
    messages = []
    for _ in range(orders):
        order = traffic.order("plan", BLOCKS_AN_ORDER, keep_order=True)
        messages += [order, *traffic.build(block_ids(order))]
    return [*messages, *traffic.empty_line(), traffic.order("plan", 1, keep_order=True)]


def subscribe_bare(port, expected, subscribed, done):
    """QoS 1 with paho's own acknowledgements, and nothing done with a message but counting it."""

    def count(client, _, __):
        nonlocal expected
        expected -= 1
        if expected == 0:
            done.set()
            client.disconnect()

    client = paho.Client(paho.CallbackAPIVersion.VERSION2)
    client.on_message, client.on_subscribe = count, lambda *_: subscribed.set()
    client.connect("127.0.0.1", port)
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.subscribe("bare/#", 1)
    client.loop_forever()


def bare_seconds(live, messages):
    context = multiprocessing.get_context("spawn")
    subscribed, done = context.Event(), context.Event()
    arguments = (live.broker.port, len(messages), subscribed, done)
    subscriber = context.Process(target=subscribe_bare, args=arguments, daemon=True)
    subscriber.start()
    assert subscribed.wait(60), "the bare subscriber did not start"
    started = time.perf_counter()
    for topic, payload in messages:
        live.probe.publish(f"bare/{topic}", payload, absolute=True)
    assert done.wait(300), "the bare subscriber did not get every message"
    seconds = time.perf_counter() - started
    subscriber.join()
    return seconds


def agent_seconds(live, messages):
    started = time.perf_counter()
    for message in messages[:-1]:
        live.probe.publish(*message)
    reply = live.probe.request(*messages[-1])
    assert reply["status"] == "accepted", reply
    return time.perf_counter() - started


def journalled_events(state_dir):
    with open_history(state_dir) as history:
        return sum(isinstance(record.entry, BlockObserved) for _, record in history.rows())


def measure(seed, orders):
    """Events a second, for the agent and for the bare subscriber."""
    messages = stream(Traffic(random.Random(seed)), orders)
    events = orders * BLOCKS_AN_ORDER * EVENTS_A_BLOCK
    with live_line() as live:
        rates = events / agent_seconds(live, messages), events / bare_seconds(live, messages)
        assert journalled_events(live.agent.state_dir) == events
    return rates


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--orders", type=int, default=40, help=f"each of {BLOCKS_AN_ORDER} blocks")
    args = parser.parse_args()
    print(f"{args.orders * BLOCKS_AN_ORDER * EVENTS_A_BLOCK:,} events a run; {machine()}")
    agent, bare = zip(*(measure(seed, args.orders) for seed in range(args.runs)), strict=True)
    print("| Events a second | Median | Slowest | Fastest |\n|---|--:|--:|--:|")
    for name, rates in (("Agent, journalled", agent), ("Bare paho subscriber", bare)):
        print(f"| {name} | {statistics.median(rates):,.0f} | {min(rates):,.0f} | {max(rates):,.0f} |")
    met = statistics.median(agent) >= TARGET
    print(f"Target of {TARGET:,}: {verdict(met)}")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
