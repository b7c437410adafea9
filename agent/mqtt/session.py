"""The agent's persistent session at the broker, and the connections that carry it one after another."""

from collections.abc import Callable, Sequence

import structlog

from agent.errors import ServiceError
from agent.mqtt.connection import Connection
from agent.mqtt.limits import BrokerLimits

log = structlog.get_logger()

# Steady QoS 0 traffic queues a little behind every renewal, which must not keep them coming.
_MOST_IDLE_RENEWALS = 3


class Session:
    """Opens connections, and renews one that has worked off a backlog (see `agent.mqtt.backlog`).

    `prepare` makes a connection whose will keeps to the given limits.
    """

    def __init__(
        self, prepare: Callable[[BrokerLimits], Connection], topics: Sequence[str], status_topic: str
    ) -> None:
        self._prepare, self._topics, self._status_topic = prepare, topics, status_topic
        self._lost = False
        self._idle_renewals = 0

    def connect(self) -> Connection:
        """Its `resumed` says whether the broker has kept the session since the last one that was returned."""
        self._idle_renewals = 0
        connection = self._open(self._topics, BrokerLimits())
        connection.resumed, self._lost = not self._lost, False
        return connection

    def needs_renewing(self, connection: Connection) -> bool:
        backlog = connection.backlog
        return backlog.worked_off and (backlog.had_qos_1 or self._idle_renewals < _MOST_IDLE_RENEWALS)

    def renew(self, old: Connection) -> Connection:
        """It subscribes to nothing anew, which would only have the retained messages replayed."""
        log.debug("connecting afresh after a backlog")
        self._idle_renewals = 0 if old.backlog.had_qos_1 else self._idle_renewals + 1
        connection = self._open([], old.limits)
        if self._lost:
            connection.close()
            raise ServiceError("the broker has lost the session")
        connection.resumed = old.resumed
        return connection

    def _open(self, topics: Sequence[str], limits: BrokerLimits) -> Connection:
        connection = self._prepare(limits)
        try:
            # At QoS 0 our status does not queue behind a backlog, or get acknowledged ahead of one.
            return connection.open(topics, at_most_once=[self._status_topic])
        except ServiceError:
            if (connection.limits.qos, connection.limits.retain) == (limits.qos, limits.retain):
                raise
        finally:
            # An attempt that fails half-way leaves a new session, which the next one would take for the old.
            self._lost |= connection.resumed is False
        return self._open(topics, connection.limits)  # the broker refused the will, and said why
