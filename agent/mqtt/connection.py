"""One connection to the broker, from connect to loss.

A new connection is a new paho client. So nothing queued offline goes out late, and an acknowledgement
can never reach a later connection, where its number may mean another message.
"""

import math
import socket
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Self

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from agent.errors import ServiceError
from agent.messages.limits import PAYLOAD_BYTES
from agent.mqtt.backlog import Backlog
from agent.mqtt.credentials import load_credentials
from agent.mqtt.limits import BrokerLimits
from agent.mqtt.obstacles import Denial
from agent.settings import Settings
from agent.settings.addresses import parse_broker

HANDSHAKE_SECONDS = 10.0
STUCK_SECONDS = 30.0
_CLOSING_SECONDS = 1.0
_SESSION_NEVER_EXPIRES = 0xFFFFFFFF
_DISCONNECT = b"\xe0\x00"
_NO_LIMITS = BrokerLimits()


class Delivery(NamedTuple):
    """`arrived` is on the monotonic clock. A payload past the size limit is cut just past it."""

    topic: str
    payload: bytes
    arrived: float
    retained: bool
    qos: int
    number: int
    connection: "Connection"

    def acknowledge(self) -> None:
        self.connection.acknowledge(self.number, self.qos)

    @property
    def also_queued(self) -> bool:
        """Whether the session would have brought this message when it was published, with or without us."""
        return self.qos > 0 and bool(self.connection.resumed)


class _Client(paho.Client):
    """paho's loop calls `loop_misc` at least once a second, which shows that its thread is turning."""

    pulse = math.inf

    def loop_misc(self) -> MQTTErrorCode:
        self.pulse = time.monotonic()
        return super().loop_misc()

    def obey_keepalive(self, seconds: int) -> None:
        """paho 2.1 ignores the broker's keep-alive, and has no public way to change it once connected."""
        self._keepalive = seconds


class Connection:
    """With a `session_id` the session persists and deliveries need acknowledging. Keep callbacks quick.

    `limits` are those to assume for the will. Once it is open they are the broker's, where known.
    """

    def __init__(
        self,
        settings: Settings,
        on_delivery: Callable[[Delivery], None],
        *,
        session_id: str | None = None,
        will: tuple[str, str | bytes] | None = None,
        limits: BrokerLimits = _NO_LIMITS,
        whole_payloads: bool = False,
        on_confirmed: Callable[[int], None] = lambda number: None,
        on_denied: Callable[[int, Denial], None] = lambda number, denial: None,
        on_lost: Callable[[], None] = lambda: None,
    ) -> None:
        self._settings, self._persistent = settings, session_id is not None
        self._on_delivery, self._on_confirmed, self._on_lost = on_delivery, on_confirmed, on_lost
        self._on_denied = on_denied
        self._most_bytes = None if whole_payloads else PAYLOAD_BYTES + 1
        self._answered = threading.Event()
        self._deliveries = 0
        self._leaving = self._left = False
        self._network_thread: threading.Thread | None = None
        self.failure: str | None = None
        self.resumed: bool | None = None  # known once the broker has accepted the connection
        self.limits, self.backlog = limits, Backlog()

        self._v5 = settings.mqtt_version == "5"
        client = self._client = _Client(
            CallbackAPIVersion.VERSION2,
            client_id=session_id or f"panelline-{uuid.uuid4().hex[:12]}",
            clean_session=None if self._v5 else not self._persistent,
            protocol=paho.MQTTv5 if self._v5 else paho.MQTTv311,
            reconnect_on_failure=False,
            manual_ack=self._persistent,
        )
        credentials = load_credentials(settings)
        if settings.username:
            client.username_pw_set(settings.username, credentials.password)
        if credentials.tls:
            client.tls_set_context(credentials.tls)
        if will:
            client.will_set(*will, qos=limits.qos, retain=limits.retain)
        client.max_inflight_messages = 0  # the outbox keeps the limit, so that `next` need not queue
        client.on_socket_open = _disable_nagle
        client.on_connect = self._connected
        client.on_subscribe = self._subscribed
        client.on_message = self._received
        client.on_publish = self._published
        client.on_disconnect = self._disconnected

    def open(self, topics: Sequence[str], at_most_once: Sequence[str] = ()) -> Self:
        """Connect and subscribe at QoS 1, or raise ServiceError. At QoS 2 a crash loses messages.

        The topics of `at_most_once` are subscribed to at QoS 0, and the broker is free to refuse them.
        """
        address = parse_broker(self._settings.broker)
        options: dict[str, Any] = {}
        if self._v5 and self._persistent:
            options = {"clean_start": False, "properties": Properties(PacketTypes.CONNECT)}  # type: ignore[no-untyped-call]
            options["properties"].SessionExpiryInterval = _SESSION_NEVER_EXPIRES
        self._topics = [(topic, 1) for topic in topics] + [(topic, 0) for topic in at_most_once]
        try:
            self._client.connect(address.host, address.port, self._settings.keepalive, **options)
            self._client.loop_start()
            self._await_subscription()
        except (OSError, UnicodeError) as error:
            self._fail(str(error))
        if self.failure:
            self.close()
            raise ServiceError(f"cannot use the broker at {self._settings.broker}: {self.failure}")
        return self

    @property
    def alive(self) -> bool:
        """paho still says that it is connected after its thread has died, so the thread is checked too."""
        if self._network_thread and not self._network_thread.is_alive():
            self._fail("the network thread died")
        elif time.monotonic() - self._client.pulse > STUCK_SECONDS:
            self._fail("the network thread is stuck")
        return self.failure is None

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = False) -> int:
        """Send at QoS 1 if the broker allows it. `on_confirmed` or `on_denied` is given the number."""
        return self._client.publish(topic, payload, self.limits.qos, retain and self.limits.retain).mid

    def publish_once(self, topic: str, payload: bytes) -> None:
        """Send at QoS 0."""
        self._client.publish(topic, payload)

    def acknowledge(self, number: int, qos: int) -> None:
        if self.failure is None and qos:
            self._client.ack(number, qos)
            self.backlog.acknowledged()

    def leave(self) -> bool:
        """Hand a session over to the next connection, unless more of its backlog comes. Say if it did.

        paho's own disconnect would drop the QoS 0 messages that are on their way. Here a subscription is
        answered behind them, and then the broker is asked to close while we go on reading.
        """
        self._leaving = True
        self._answered.clear()
        self._client.subscribe(self._topics[-1:])
        self._await_subscription()
        self._leaving = False
        if self._left:
            if self._network_thread:
                self._network_thread.join(_CLOSING_SECONDS)
            self.close()
        return self._left

    def close(self) -> None:
        """Leave cleanly, which sends no will. A socket that will not drain is shut, so this cannot hang.

        That also ends paho's thread. Its `loop_stop` would wait for a stuck one, and race with one that ends.
        """
        self._fail("closed")
        if self._client.disconnect() == MQTTErrorCode.MQTT_ERR_SUCCESS and self._network_thread:
            self._network_thread.join(0.3)
        if isinstance(channel := self._client.socket(), socket.socket):
            with suppress(OSError):
                channel.shutdown(socket.SHUT_RDWR)
        # paho closes its wake-up sockets when the client is freed, which these references would put off.
        self._client.on_connect = self._client.on_subscribe = self._client.on_message = None
        self._client.on_publish = self._client.on_disconnect = None

    def _await_subscription(self) -> None:
        """The answer comes behind the queue of QoS 0 messages, however long that is."""
        heard = self._deliveries
        while not self.failure and not self._answered.wait(HANDSHAKE_SECONDS):
            if heard == self._deliveries:
                self._fail("it does not answer")
            heard = self._deliveries

    def _fail(self, cause: str) -> None:
        self.failure = self.failure or cause
        self._answered.set()

    def _connected(
        self, client: paho.Client, _: Any, flags: paho.ConnectFlags, code: ReasonCode, announced: Any
    ) -> None:
        self._network_thread = threading.current_thread()
        if code.is_failure:
            self.limits = self.limits.after_refusal(str(code))
            self._fail(f"it refused the connection: {code}")
            return
        self.resumed = flags.session_present
        self.limits = BrokerLimits.announced(announced, self._settings.max_payload)
        self._client.obey_keepalive(getattr(announced, "ServerKeepAlive", 0) or self._settings.keepalive)
        if self._topics:
            client.subscribe(self._topics)
        else:
            self._answered.set()

    def _subscribed(self, client: paho.Client, _: Any, __: int, codes: list[ReasonCode], ___: Any) -> None:
        self.backlog.subscribed()
        answers = zip(self._topics, codes, strict=False)
        if self._leaving:
            self._ask_to_close(client)
        elif refused := [topic for (topic, qos), code in answers if qos and code.is_failure]:
            self._fail(f"it refused the subscription to {', '.join(refused)}; check its ACL")
        self._answered.set()

    def _ask_to_close(self, client: paho.Client) -> None:
        if self.backlog.worked_off and not client.want_write() and (channel := client.socket()):
            self._left = True
            with suppress(OSError):
                channel.send(_DISCONNECT)

    def _received(self, _: paho.Client, __: Any, message: paho.MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = ""
        self._deliveries += 1
        if self._persistent and (
            (self._left and message.qos) or not self.backlog.admits(message.qos, message.mid)
        ):
            return
        payload = bytes(message.payload[: self._most_bytes])
        self._on_delivery(
            Delivery(topic, payload, time.monotonic(), bool(message.retain), message.qos, message.mid, self)
        )

    def _published(self, _: paho.Client, __: Any, number: int, code: ReasonCode, ___: Any) -> None:
        if code.is_failure:  # only MQTT 5 tells
            self._on_denied(number, Denial.for_reason(str(code)))
        else:
            self._on_confirmed(number)

    def _disconnected(self, _: paho.Client, __: Any, ___: Any, code: ReasonCode, ____: Any) -> None:
        unexplained = self.resumed is None and not self._v5
        advice = '; with mqtt_version = "5" a broker says why it turns a client away' if unexplained else ""
        self._fail(f"the connection ended ({code}){advice}")
        self._on_lost()


def _disable_nagle(_: paho.Client, __: Any, channel: Any) -> None:
    """Without this, a round trip waits some 40 ms for a delayed TCP acknowledgement."""
    channel.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
