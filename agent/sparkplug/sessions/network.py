"""All the edge nodes that the host has heard of, within a fixed amount of memory."""

from collections.abc import Callable, Iterator

from agent.sparkplug.protocol.topics import Origin
from agent.sparkplug.sessions.news import Lost, Message, News
from agent.sparkplug.sessions.node import Node

MOST_NODES = 1_000
MOST_BYTES = 128_000_000
_BYTES_BETWEEN_WEIGHINGS = 8_000_000


class Network:
    """Past its limits it forgets the nodes heard longest ago, and last of all those that `matter`."""

    def __init__(self, reorder_timeout: float, matters: Callable[[Origin], bool]) -> None:
        self._reorder_timeout, self._matters = reorder_timeout, matters
        self.nodes: dict[Origin, Node] = {}
        self._unweighed = 0

    def node(self, origin: Origin) -> Node:
        """That of a node or a device, which is added if it is new."""
        key = origin.edge_node
        self.nodes[key] = self.nodes.pop(key) if key in self.nodes else Node(key, self._reorder_timeout)
        return self.nodes[key]

    def take(self, message: Message) -> Iterator[News]:
        yield from self.node(message.origin).take(message)
        self._unweighed += message.payload.weight
        if len(self.nodes) > MOST_NODES or self._unweighed > _BYTES_BETWEEN_WEIGHINGS:
            self._unweighed = 0
            yield from self._make_room()

    def advance(self, now: float) -> Iterator[News]:
        for node in self.nodes.values():
            yield from node.advance(now)

    def forget(self) -> Iterator[News]:
        nodes, self.nodes = self.nodes, {}
        for origin in nodes:
            yield Lost(origin, "no_birth")

    def _make_room(self) -> Iterator[News]:
        weight = sum(node.weight for node in self.nodes.values())
        if weight <= MOST_BYTES and len(self.nodes) <= MOST_NODES:
            return
        for origin in sorted(self.nodes, key=self._matters):
            if weight <= MOST_BYTES and len(self.nodes) <= MOST_NODES * 0.9:
                return
            weight -= self.nodes.pop(origin).weight
            yield Lost(origin, "no_birth")
