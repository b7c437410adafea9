"""What the HTTP side may see of the agent, and ask of it."""

from typing import Protocol

from prometheus_client import CollectorRegistry

from agent.history.historian import Historian
from agent.intake.calls import Call
from agent.observe.view import View
from agent.settings import Settings


class Source(Protocol):
    """Safe to call from any thread."""

    settings: Settings
    historian: Historian

    @property
    def view(self) -> View: ...

    @property
    def registry(self) -> CollectorRegistry: ...

    @property
    def connected(self) -> bool: ...

    def submit(self, call: Call) -> None:
        """Queue it for the engine, which sets its reply once what it changes is on disk."""

    def health_faults(self) -> list[str]:
        """Threads that are dead or stuck."""

    def output_faults(self) -> list[str]:
        """Topics that the broker does not take. No restart mends these."""

    def readiness_faults(self) -> list[str]:
        """What the agent still needs before it is ready."""
