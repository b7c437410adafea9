"""The queue between the network thread and the engine."""

import threading
from collections import deque

from agent.mqtt.connection import Delivery

_BATCH = 500
_MOST_BYTES = 64_000_000
_OVERHEAD_BYTES = 400


class Inbox:
    """The broker's window bounds QoS 1. Nothing bounds QoS 0, so past a size it is dropped and counted."""

    def __init__(self) -> None:
        self._deliveries: deque[Delivery] = deque()
        self._bytes = 0
        self._dropped = 0
        self._lock = threading.Lock()
        self._news = threading.Event()

    def put(self, delivery: Delivery) -> None:
        with self._lock:
            if delivery.qos == 0 and self._bytes > _MOST_BYTES:
                self._dropped += 1
                return
            self._deliveries.append(delivery)
            self._bytes += len(delivery.payload) + _OVERHEAD_BYTES
        self.wake()

    def wake(self) -> None:
        if not self._news.is_set():
            self._news.set()

    def take(self, timeout: float) -> tuple[list[Delivery], int]:
        """Wait for news, then return a batch and how many were dropped since the last one."""
        if not self._deliveries:
            self._news.wait(timeout)
        self._news.clear()
        with self._lock:
            batch = [self._deliveries.popleft() for _ in range(min(_BATCH, len(self._deliveries)))]
            self._bytes -= sum(len(delivery.payload) + _OVERHEAD_BYTES for delivery in batch)
            dropped, self._dropped = self._dropped, 0
        return batch, dropped
