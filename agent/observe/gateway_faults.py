"""What is wrong between the agent and a gateway. It is known only while the agent runs, and never stored."""

from typing import Literal, NamedTuple


class GatewayFault(NamedTuple):
    """It is shown as a doubt. It makes its `stations` stale, and its `block` is to blame."""

    kind: Literal["stale", "not_written"]
    text: str
    since: float
    stations: tuple[int, ...] = ()
    block: str | None = None
