"""The agent's lasting link to the broker: it reconnects, resubscribes and republishes."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

import structlog

from agent.errors import InputError, ServiceError
from agent.mqtt.backoff import Backoff
from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.credentials import load_credentials
from agent.mqtt.outbox import Outbox
from agent.settings import Settings

log = structlog.get_logger()

ECHO_SECONDS = 5.0
_GOODBYE_SECONDS = 0.5
_HARMLESS_QOS_0_QUEUE = 10  # half of Mosquitto's default window
_MOST_FRESH_STARTS = 3


class BrokerLink:
    """Its methods may be called from any thread. Each hands a task to the link's own thread."""

    def __init__(
        self,
        settings: Settings,
        topics: Sequence[str],
        on_delivery: Callable[[Delivery], None],
        on_session: Callable[[bool], None],
    ) -> None:
        load_credentials(settings)  # a wrong path should stop the start, not fail each attempt
        self._settings, self._root = settings, settings.topic_root
        self._client_id = settings.client_id or self._root.strip("/").replace("/", "-")
        self._status_topic = self._root + "status"
        self._topics = topics
        self._on_delivery, self._on_session = on_delivery, on_session
        self._tasks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._outbox = Outbox()
        self._connection: Connection | None = None
        self._echo_due: float | None = None
        self._session_lost = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="broker", daemon=True)
        self.heartbeat = time.monotonic()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._tasks.put(_nothing)
        self._thread.join(_GOODBYE_SECONDS + 0.5)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def connected(self) -> bool:
        connection = self._connection
        return connection is not None and connection.failure is None

    def retain(self, topic: str, payload: str) -> None:
        self._tasks.put(partial(self._outbox.retain, self._root + topic, payload))

    def send(self, topic: str, payload: str) -> None:
        self._tasks.put(partial(self._outbox.send, self._root + topic, payload))

    def acknowledge(self, deliveries: Sequence[Delivery]) -> None:
        """These go out behind the replies sent so far, so a crash in between means a redelivery."""

        def task() -> None:
            for delivery in deliveries:
                delivery.acknowledge()

        self._tasks.put(task)

    def _run(self) -> None:
        backoff, last_failure = Backoff(), None
        while not self._stopping.is_set():
            try:
                backoff.connection_ended(self._serve_one_connection())
                last_failure = None
            except (ServiceError, InputError) as error:
                backoff.attempt_failed()
                if str(error) != last_failure:
                    log.warning("no broker; trying again until there is one", cause=str(error))
                last_failure = str(error)
            if backoff.keeps_being_dropped and not self._stopping.is_set():
                log.warning(
                    "dropped again and again; another client may have the same client id", id=self._client_id
                )
            self._rest(backoff.next_pause())

    def _rest(self, seconds: float) -> None:
        resume_at = time.monotonic() + seconds
        while not self._stopping.is_set() and (left := resume_at - time.monotonic()) > 0:
            self._do_one_task(left)

    def _serve_one_connection(self) -> float:
        """Return how many seconds the connection lasted."""
        while not self._tasks.empty():
            self._do_one_task(0)
        connection = self._connect()
        opened_at = time.monotonic()
        log.info("connected", broker=self._settings.broker, session_resumed=not self._session_lost)
        self._on_session(not self._session_lost)
        self._session_lost = False
        self._outbox.start_over()
        self._outbox.retain(self._status_topic, "online")
        self._connection, self._echo_due = connection, opened_at + ECHO_SECONDS
        while connection.alive and not self._stopping.is_set():
            self._pump(connection, 0.5)
        if connection.alive:
            self._say_goodbye(connection)
        else:
            log.warning("lost the broker", cause=connection.failure)
        self._connection = None
        connection.close()
        return time.monotonic() - opened_at

    def _connect(self) -> Connection:
        """Mosquitto 2.0.11 counts queued QoS 0 messages against the QoS 1 window until the connection ends.

        After a long queue it would deliver no order at all, so such a connection is used only to drain it.
        """
        connection = self._open()
        for _ in range(_MOST_FRESH_STARTS):
            if connection.queued_at_qos_0 <= _HARMLESS_QOS_0_QUEUE:
                break
            log.info("connecting afresh after a queue of QoS 0 messages", count=connection.queued_at_qos_0)
            connection.close()
            connection = self._open()
        return connection

    def _open(self) -> Connection:
        connection: Connection = Connection(
            self._settings,
            self._received,
            session_id=self._client_id,
            will=(self._status_topic, "offline"),
            on_confirmed=lambda number: self._tasks.put(partial(self._confirmed, connection, number)),
            on_denied=lambda reason: self._tasks.put(partial(_log_denial, reason)),
            on_lost=lambda: self._tasks.put(_nothing),
        )
        try:
            # At QoS 0 our status does not queue behind a backlog, or get acknowledged ahead of one.
            return connection.open(self._topics, at_most_once=[self._status_topic])
        finally:
            # An attempt that fails half-way leaves a new session, which the next one would take for the old.
            self._session_lost |= connection.resumed is False

    def _pump(self, connection: Connection, timeout: float) -> None:
        self._outbox.flush(lambda topic, payload, retain: connection.publish(topic, payload, retain=retain))
        self._do_one_task(timeout)
        if self._echo_due is not None and time.monotonic() > self._echo_due:
            # MQTT 3.1.1 confirms a publish that it denies, so hearing our own status is the only check.
            log.error(
                "our status did not come back; the broker's ACL probably denies it", topic=self._status_topic
            )
            self._echo_due = None

    def _say_goodbye(self, connection: Connection) -> None:
        self._outbox.retain(self._status_topic, "offline")
        deadline = time.monotonic() + _GOODBYE_SECONDS
        while not (self._outbox.is_empty and self._tasks.empty()) and time.monotonic() < deadline:
            self._pump(connection, 0.05)

    def _do_one_task(self, timeout: float) -> None:
        self.heartbeat = time.monotonic()
        with suppress(Empty):
            self._tasks.get(timeout=timeout)()

    def _confirmed(self, connection: Connection, number: int) -> None:
        if connection is self._connection:
            self._outbox.confirm(number)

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
            self._echo_due = None
        else:  # the will of an earlier connection came late
            self._outbox.retain(self._status_topic, "online")


def _log_denial(reason: str) -> None:
    log.error("the broker refused a publish; check its ACL", reason=reason)


def _nothing() -> None:
    """A task that only wakes the link's thread."""
