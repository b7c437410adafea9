"""Sparkplug's topics: spBv1.0/GROUP/TYPE/NODE, with /DEVICE after it if the type starts with D."""

import re
from typing import Literal, NamedTuple, cast

from agent.gateway.sparkplug import NAMESPACE

Verb = Literal["BIRTH", "DATA", "DEATH", "CMD"]

_ID = "([^/]{1,256})"
_TOPIC = re.compile(f"{re.escape(NAMESPACE)}/{_ID}/([ND])(BIRTH|DATA|DEATH|CMD)/{_ID}(?:/{_ID})?")


class Origin(NamedTuple):
    """An edge node, or one of its devices."""

    group: str
    node: str
    device: str | None = None

    def __str__(self) -> str:
        return f"{'device' if self.device else 'edge node'} {'/'.join(self.ids)}"

    @property
    def ids(self) -> list[str]:
        return [each for each in self if each]

    @property
    def edge_node(self) -> "Origin":
        return Origin(self.group, self.node)

    def topic(self, verb: Verb) -> str:
        return "/".join([NAMESPACE, self.group, ("D" if self.device else "N") + verb, *self.ids[1:]])


def parse_topic(topic: str) -> tuple[Origin, Verb] | None:
    """None for STATE, and for whatever else is not from or to an edge node."""
    found = _TOPIC.fullmatch(topic)
    if found is None or (found[2] == "D") != bool(found[5]):
        return None
    return Origin(found[1], found[4], found[5]), cast(Verb, found[3])


def state_topic(host_id: str) -> str:
    return f"{NAMESPACE}/STATE/{host_id}"
