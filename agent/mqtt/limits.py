"""What a broker allows. MQTT 5 announces it, and MQTT 3.1.1 leaves it to be found out."""

from typing import NamedTuple, Self

LARGEST_PACKET = 268_435_455  # that MQTT can express
_HEADER_BYTES = 100  # MQTT's own header, and those that a broker such as NATS adds before it counts


class BrokerLimits(NamedTuple):
    """`in_flight` is how many messages may await the broker's confirmation, its Receive Maximum."""

    packet_bytes: int = LARGEST_PACKET
    in_flight: int = 65_535
    qos: int = 1
    retain: bool = True

    @classmethod
    def announced(cls, properties: object, max_payload: int | None) -> Self:
        """From the properties with which the broker accepts a connection. MQTT 3.1.1 has none."""
        largest = getattr(properties, "MaximumPacketSize", LARGEST_PACKET)
        return cls(
            packet_bytes=min(largest, max_payload or largest),
            in_flight=getattr(properties, "ReceiveMaximum", cls().in_flight),
            qos=min(1, getattr(properties, "MaximumQoS", 1)),
            retain=bool(getattr(properties, "RetainAvailable", True)),
        )

    def after_refusal(self, reason: str) -> Self:
        """A broker refuses a connection whose will breaks a limit, before it has announced any."""
        if reason == "QoS not supported":
            return self._replace(qos=0)
        return self._replace(retain=False) if reason == "Retain not supported" else self

    def shortcomings(self) -> list[str]:
        """The limits that the agent can keep only by giving up a promise."""
        lacking = {
            "it allows only QoS 0, so a crash or a lost connection loses messages": self.qos == 0,
            "it retains nothing, so a client that connects later waits for a change": not self.retain,
        }
        return [text for text, applies in lacking.items() if applies]


def overhead(topic: str) -> int:
    """The bytes of a packet on this topic that are not its payload, with some to spare."""
    return _HEADER_BYTES + len(topic.encode())
