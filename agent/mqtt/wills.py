"""Commands that the broker sends for the agent when it is gone. Each needs a connection to be the will of."""

import time

import structlog

from agent.errors import InputError, ServiceError
from agent.mqtt.connection import Connection
from agent.mqtt.limits import BrokerLimits
from agent.settings import Settings
from agent.sparkplug.protocol.commands import Command

log = structlog.get_logger()

_AS_A_COMMAND = BrokerLimits(qos=0, retain=False)
_SECONDS_BETWEEN_ATTEMPTS = 5.0


class Wills:
    """Any thread may set `wanted`. The rest is for the link's thread."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.wanted: tuple[Command, ...] = ()
        self._lodged: dict[Command, Connection] = {}
        self._resume_at = 0.0
        self._has_warned = False

    def lodge(self) -> None:
        """Bring the connections in line with what is wanted."""
        wanted = self.wanted
        for command, connection in list(self._lodged.items()):
            if command not in wanted or not connection.alive:
                self._lodged.pop(command).close()
        for command in wanted:
            if command not in self._lodged and time.monotonic() >= self._resume_at:
                self._open(command)

    def carry_out(self, connection: Connection) -> None:
        """Send them now, behind all else that this connection has sent."""
        for command in self.wanted:
            connection.publish_once(command.topic, command.payload(time.time()))
        for command in list(self._lodged):
            self._lodged.pop(command).close()

    def close(self) -> None:
        """The host has lost its own connection, so it is gone as far as the nodes can tell."""
        for command in list(self._lodged):
            connection = self._lodged.pop(command)
            connection.publish_once(command.topic, command.payload(time.time()))
            connection.close()

    def _open(self, command: Command) -> None:
        will = command.topic, command.payload(time.time())
        try:
            connection = Connection(self._settings, lambda _: None, will=will, limits=_AS_A_COMMAND)
            self._lodged[command], self._has_warned = connection.open([]), False
        except (ServiceError, InputError) as error:
            self._resume_at = time.monotonic() + _SECONDS_BETWEEN_ATTEMPTS
            if not self._has_warned:
                log.warning("a crash would not put the PLC on hold", topic=command.topic, cause=str(error))
            self._has_warned = True
