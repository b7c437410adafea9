"""An MQTT client that plays the planner and the PLC. It uses paho directly, as an integrator would."""

import json
import socket
import threading
import time
import uuid
from collections import defaultdict

import paho.mqtt.client as paho


def wait_until(condition, what="a condition", timeout=60):
    """Return the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.005)
    return value


class Probe:
    """Topics are below `root`, unless `absolute` is set."""

    def __init__(self, port, root="panelline/A/", configure=lambda client: None):
        self.root = root
        self.received = defaultdict(list)
        subscribed = threading.Event()
        client = self.client = paho.Client(
            paho.CallbackAPIVersion.VERSION2, f"probe-{uuid.uuid4().hex[:8]}", clean_session=False
        )
        outputs = [(root + topic, 1) for topic in ("status", "plan", "next/#", "state", "replies")]
        client.on_socket_open = lambda _, __, sock: sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.on_connect = lambda *_: client.subscribe(outputs)
        client.on_subscribe = lambda *_: subscribed.set()
        client.on_message = lambda _, __, got: self.received[got.topic.removeprefix(root)].append(got.payload)
        client.reconnect_delay_set(0.05, 0.5)
        configure(client)
        client.connect("127.0.0.1", port)
        client.loop_start()
        assert subscribed.wait(30), "the probe could not subscribe"

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()

    def publish(self, topic, payload, *, retain=False, qos=1, absolute=False):
        data = payload if isinstance(payload, bytes | str) else json.dumps(payload)
        return self.client.publish(topic if absolute else self.root + topic, data, qos, retain)

    def event(self, station, event, block=None, time=None, **fields):
        payload = {"event": event, "block": block, "time": time, **fields}
        return self.publish(f"stations/{station}/events", {k: v for k, v in payload.items() if v is not None})

    def request(self, topic, payload, **options):
        """Publish an order or a command, and return its reply."""
        seen = len(self.received["replies"])
        self.publish(topic, payload, **options)
        replies = lambda: map(json.loads, self.received["replies"][seen:])  # noqa: E731
        return wait_until(lambda: next((r for r in replies() if r["id"] == payload["id"]), None), "a reply")

    def all(self, topic):
        return [json.loads(payload) for payload in list(self.received[topic])]

    def latest(self, topic, condition=lambda message: True, timeout=60):
        """Wait until the newest JSON message on a topic meets the condition, and return it."""

        def newest():
            message = json.loads(self.received[topic][-1]) if self.received[topic] else None
            return message if message is not None and condition(message) else None

        try:
            return wait_until(newest, topic, timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}; the newest is {self.received[topic][-1:]}") from None
