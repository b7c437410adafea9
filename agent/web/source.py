"""What the HTTP side may see of the agent."""

from typing import Protocol

from prometheus_client import CollectorRegistry

from agent.observe.view import View
from agent.settings import Settings


class Source(Protocol):
    """Safe to call from any thread."""

    settings: Settings

    @property
    def view(self) -> View: ...

    @property
    def registry(self) -> CollectorRegistry: ...

    @property
    def connected(self) -> bool: ...

    def health_faults(self) -> list[str]:
        """Threads that are dead or stuck."""

    def output_faults(self) -> list[str]:
        """Topics that the broker does not take. No restart mends these."""

    def readiness_faults(self) -> list[str]:
        """What the agent still needs before it is ready."""
