"""Noticing subscriptions on which nothing ever comes."""

import time
from collections.abc import Iterable

import structlog

from agent.gateway.topics import overlap

log = structlog.get_logger()

SILENT_SECONDS = 900.0


class SilenceWatch:
    """Names, once, each topic filter that has brought nothing since the start.

    Mosquitto grants a subscription that its ACL denies, and then delivers nothing. Silence is the only sign.
    """

    def __init__(self, filters: Iterable[str]) -> None:
        self._silent = list(filters)
        self._due = time.monotonic() + SILENT_SECONDS

    def hear(self, topics: Iterable[str]) -> None:
        if not self._silent:
            return
        for topic in set(topics):
            self._silent = [wanted for wanted in self._silent if not overlap(topic, wanted)]
        while self._silent and time.monotonic() >= self._due:
            log.warning(
                "nothing has come since the start; if the line is sending, check that the broker's ACL "
                "lets the agent read this topic",
                topic=self._silent.pop(0),
            )
