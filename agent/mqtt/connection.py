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
from agent.messages import limits
from agent.mqtt.credentials import load_credentials
from agent.settings import Settings
from agent.settings.addresses import parse_broker

HANDSHAKE_SECONDS = 10.0
STUCK_SECONDS = 30.0
_SESSION_NEVER_EXPIRES = 0xFFFFFFFF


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


class _Client(paho.Client):
    """paho's loop calls `loop_misc` at least once a second, which shows that its thread is turning."""

    pulse = math.inf

    def loop_misc(self) -> MQTTErrorCode:
        self.pulse = time.monotonic()
        return super().loop_misc()


class Connection:
    """With a `session_id` the session persists and deliveries need acknowledging. Keep callbacks quick."""

    def __init__(
        self,
        settings: Settings,
        on_delivery: Callable[[Delivery], None],
        *,
        session_id: str | None = None,
        will: tuple[str, str] | None = None,
        on_confirmed: Callable[[int], None] = lambda number: None,
        on_denied: Callable[[str], None] = lambda reason: None,
        on_lost: Callable[[], None] = lambda: None,
    ) -> None:
        self._settings, self._persistent = settings, session_id is not None
        self._on_delivery, self._on_confirmed, self._on_lost = on_delivery, on_confirmed, on_lost
        self._on_denied = on_denied
        self._answered = threading.Event()
        self._network_thread: threading.Thread | None = None
        self.failure: str | None = None
        self.resumed: bool | None = None  # known once the broker has accepted the connection
        self.queued_at_qos_0 = 0  # these come between the broker's answers to connect and to subscribe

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
            client.will_set(*will, qos=1, retain=True)
        if not self._v5:
            client.max_inflight_messages = 0  # or a burst of replies would queue ahead of `next`
        client.on_socket_open = _disable_nagle
        client.on_connect = self._connected
        client.on_subscribe = self._subscribed
        client.on_message = self._received
        client.on_publish = self._published
        client.on_disconnect = self._disconnected

    def open(self, topics: Sequence[str], at_most_once: Sequence[str] = ()) -> Self:
        """Connect and subscribe at QoS 1, or raise ServiceError. At QoS 2 a crash loses messages."""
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
        """Send at QoS 1, and return the number that `on_confirmed` will be given."""
        return self._client.publish(topic, payload, qos=1, retain=retain).mid

    def acknowledge(self, number: int, qos: int) -> None:
        if self.failure is None:
            self._client.ack(number, qos)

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
        heard = 0
        while not self._answered.wait(HANDSHAKE_SECONDS):
            if heard == self.queued_at_qos_0:
                self._fail("it does not answer")
            heard = self.queued_at_qos_0

    def _fail(self, cause: str) -> None:
        self.failure = self.failure or cause
        self._answered.set()

    def _connected(
        self, client: paho.Client, _: Any, flags: paho.ConnectFlags, code: ReasonCode, __: Any
    ) -> None:
        self._network_thread = threading.current_thread()
        if code.is_failure:
            self._fail(f"it refused the connection: {code}")
            return
        self.resumed = flags.session_present
        client.subscribe(self._topics)

    def _subscribed(self, _: paho.Client, __: Any, ___: int, codes: list[ReasonCode], ____: Any) -> None:
        if refused := [
            topic for (topic, _), code in zip(self._topics, codes, strict=False) if code.is_failure
        ]:
            self._fail(f"it refused the subscription to {', '.join(refused)}; check its ACL")
        self._answered.set()

    def _received(self, _: paho.Client, __: Any, message: paho.MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = ""
        self.queued_at_qos_0 += message.qos == 0 and not self._answered.is_set()
        payload = bytes(message.payload[: limits.PAYLOAD_BYTES + 1])
        self._on_delivery(
            Delivery(topic, payload, time.monotonic(), bool(message.retain), message.qos, message.mid, self)
        )

    def _published(self, _: paho.Client, __: Any, number: int, code: ReasonCode, ___: Any) -> None:
        if code.is_failure:
            self._on_denied(str(code))  # only MQTT 5 tells
        self._on_confirmed(number)

    def _disconnected(self, _: paho.Client, __: Any, ___: Any, code: ReasonCode, ____: Any) -> None:
        self._fail(f"the connection ended ({code})")
        self._on_lost()


def _disable_nagle(_: paho.Client, __: Any, channel: Any) -> None:
    """Without this, a round trip waits some 40 ms for a delayed TCP acknowledgement."""
    channel.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
