"""What a broker allows. MQTT 5 announces it, and MQTT 3.1.1 leaves it to be found out."""

from typing import NamedTuple

LARGEST_PACKET = 268_435_455  # that MQTT can express
_HEADER_BYTES = 100  # MQTT's own header, and those that a broker such as NATS adds before it counts


class BrokerLimits(NamedTuple):
    """`in_flight` is how many messages may await the broker's confirmation, its Receive Maximum."""

    packet_bytes: int = LARGEST_PACKET
    in_flight: int = 65_535
    qos: int = 1
    retain: bool = True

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
