"""What a `[[gateways]]` table says of Sparkplug: whose messages to read, and which metrics to write."""

from typing import NamedTuple, Self

from pydantic import model_validator

from agent.gateway.shapes import Table

SPARKPLUG = "sparkplug"
NAMESPACE = "spBv1.0"
_ANY = "+"


class Writes(Table):
    """The metrics through which the PLC is told `next`."""

    block: str
    hold: str | None = None
    version: str | None = None

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        names = [name for _, name in self if name]
        if len(set(names)) < len(names):
            raise ValueError("block, hold and version each need a metric of their own")
        return self


class Scope(NamedTuple):
    """The edge nodes and devices that a topic filter picks. `+` stands for any."""

    group: str
    node: str
    device: str

    @classmethod
    def of(cls, topic_filter: str) -> Self:
        namespace, *rest = (_ANY if level == "#" else level for level in topic_filter.split("/"))
        is_whole = len(rest) >= 3 or topic_filter.endswith("#")
        if namespace != NAMESPACE or not is_whole or len(rest) > 4 + topic_filter.endswith("#"):
            raise ValueError(
                f"topics: {topic_filter!r} is not a Sparkplug filter, "
                f"such as {NAMESPACE}/GROUP/# or {NAMESPACE}/GROUP/+/NODE/#"
            )
        group, _, node, device, *_ = *rest, _ANY, _ANY, _ANY
        if group == "STATE":
            raise ValueError(f"topics: leave out {topic_filter!r}, and set host_id to publish STATE")
        return cls(group, node, device)

    @property
    def subscription(self) -> str:
        """A node numbers all its messages in one sequence, so it is heard whole or not at all."""
        return f"{NAMESPACE}/{self.group}/+/{self.node}/#"

    @property
    def names_a_node(self) -> bool:
        return _ANY not in (self.group, self.node)

    def covers(self, group: str, node: str, device: str | None = None) -> bool:
        return (
            self.group in (_ANY, group)
            and self.node in (_ANY, node)
            and (device is None or self.device in (_ANY, device))
        )


def checked_host_id(text: str) -> str:
    if not text.isprintable() or {"/", "+", "#"} & set(text):
        raise ValueError("must be printable text for one level of a topic, without /, + or #")
    return text
