"""The agent's lasting link to the broker: it reconnects, resubscribes and republishes."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

import structlog

from agent.mqtt.backoff import Backoff
from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.credentials import load_credentials
from agent.mqtt.limits import BrokerLimits
from agent.mqtt.link_thread import TICK_SECONDS, LinkThread
from agent.mqtt.publisher import Publisher
from agent.mqtt.session import Session
from agent.settings import Settings

log = structlog.get_logger()

_GOODBYE_SECONDS = 0.5


class BrokerLink(LinkThread):
    """Its methods may be called from any thread. Each hands a task to the link's own thread."""

    def __init__(
        self,
        settings: Settings,
        topics: Sequence[str],
        on_delivery: Callable[[Delivery], None],
        on_session: Callable[[bool], None],
    ) -> None:
        super().__init__("broker")
        load_credentials(settings)  # a wrong path should stop the start, not fail each attempt
        self._settings, self._topics = settings, topics
        self._client_id = settings.client_id or settings.topic_root.strip("/").replace("/", "-")
        self._status_topic = settings.topic_root + "status"
        self._on_delivery, self._on_session = on_delivery, on_session
        self._tasks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._session = Session(self._prepare, topics, self._status_topic)
        self._publisher = Publisher(settings, self._tasks.put)
        self._outbox = self._publisher.outbox
        self._unacknowledged: list[Delivery] = []
        self._connection: Connection | None = None
        self._renewing = False

    @property
    def connected(self) -> bool:
        connection = self._connection
        return connection is not None and (self._renewing or connection.failure is None)

    @property
    def blocked(self) -> dict[str, str]:
        """The topics below the line's root that the broker does not take, each with its cause."""
        return self._publisher.blocked

    @property
    def cut(self) -> frozenset[str]:
        """The topics whose last message was cut to fit the broker."""
        return self._publisher.cut

    def retain(self, topic: str, payload: str) -> None:
        self._tasks.put(partial(self._outbox.retain, topic, payload))

    def send(self, topic: str, payload: str) -> None:
        self._tasks.put(partial(self._outbox.send, topic, payload))

    def acknowledge(self, deliveries: Sequence[Delivery]) -> None:
        """These go out behind the replies sent so far, so a crash in between means a redelivery."""
        self._tasks.put(partial(self._unacknowledged.extend, [each for each in deliveries if each.qos]))

    def _interrupt(self) -> None:
        self._tasks.put(_nothing)

    def _connection_ended(self, seconds: float) -> None:
        if self._publisher.connection_lost():
            self._backoff = Backoff()  # the broker is well, and the line should not wait
        else:
            self._backoff.connection_ended(seconds)
        if self._backoff.keeps_being_dropped and not self._stopping.is_set():
            log.warning(
                "dropped again and again; another client may have the same client id", id=self._client_id
            )

    def _rest(self, seconds: float) -> None:
        resume_at = time.monotonic() + seconds
        while not self._stopping.is_set() and (left := resume_at - time.monotonic()) > 0:
            self._do_one_task(left)

    def _serve(self) -> float:
        self._do_waiting_tasks()
        connection, opened_at = self._session.connect(), time.monotonic()
        self._announce(connection)
        try:
            while connection.alive and not self._stopping.is_set():
                self._pump(connection, TICK_SECONDS)
                if self._session.needs_renewing(connection):
                    connection = self._renew(connection)
            if connection.alive:
                self._say_goodbye(connection)
            else:
                log.warning("lost the broker", cause=connection.failure)
                self._do_waiting_tasks()  # the last confirmations tell which message was on its way
        finally:
            self._connection, self._renewing = None, False
            connection.close()
        return time.monotonic() - opened_at

    def _announce(self, connection: Connection) -> None:
        resumed = bool(connection.resumed)
        log.info("connected", broker=self._settings.broker, session_resumed=resumed, topics=self._topics)
        for shortcoming in connection.limits.shortcomings():
            log.warning("the broker lacks something that a line needs", cause=shortcoming)
        self._on_session(resumed)
        self._publisher.start_over(connection.limits)
        self._outbox.retain("status", "online")
        self._connection = connection

    def _renew(self, old: Connection) -> Connection:
        self._renewing = True
        if old.leave():
            self._do_waiting_tasks()
            self._outbox.take_back()
            self._connection = self._session.renew(old)
        self._renewing = False
        return self._connection or old

    def _prepare(self, limits: BrokerLimits) -> Connection:
        def while_current(task: Callable[..., None], *arguments: object) -> None:
            self._tasks.put(lambda: task(*arguments) if connection is self._connection else None)

        connection: Connection = Connection(
            self._settings,
            self._received,
            session_id=self._client_id,
            will=(self._status_topic, "offline"),
            limits=limits,
            on_confirmed=partial(while_current, self._publisher.confirmed),
            on_denied=partial(while_current, self._outbox.deny),
            on_lost=self._interrupt,
        )
        return connection

    def _pump(self, connection: Connection, timeout: float) -> None:
        self._publisher.flush(connection)
        if not self._outbox.replies_wait:
            for delivery in self._unacknowledged:
                delivery.acknowledge()
            self._unacknowledged.clear()
        self._do_one_task(timeout)

    def _say_goodbye(self, connection: Connection) -> None:
        self._outbox.retain("status", "offline")
        deadline = time.monotonic() + _GOODBYE_SECONDS
        while time.monotonic() < deadline:
            if self._outbox.is_empty and self._tasks.empty() and not self._unacknowledged:
                return
            self._pump(connection, 0.05)

    def _do_waiting_tasks(self) -> None:
        for _ in range(self._tasks.qsize()):
            self._do_one_task(0)

    def _do_one_task(self, timeout: float) -> None:
        self.heartbeat = time.monotonic()
        with suppress(Empty):
            self._tasks.get(timeout=timeout)()

    def _received(self, delivery: Delivery) -> None:
        if delivery.topic == self._status_topic:
            self._tasks.put(partial(self._heard_status, delivery))
        else:
            self._on_delivery(delivery)

    def _heard_status(self, delivery: Delivery) -> None:
        delivery.acknowledge()
        if delivery.retained or self._stopping.is_set():
            return
        if delivery.payload == b"online":
            self._publisher.heard_own_status()
        else:  # the will of an earlier connection came late
            self._outbox.retain("status", "online")


def _nothing() -> None:
    """A task that only wakes the link's thread."""
