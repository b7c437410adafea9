"""A real Mosquitto, the real agent and a client, all on loopback, for the benchmarks that need them."""

import os
import tempfile
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from agent.demo.agent_process import AgentProcess
from tests.support.broker import Mosquitto
from tests.support.probe import Probe


class Live(NamedTuple):
    broker: Mosquitto
    agent: AgentProcess
    probe: Probe


@contextmanager
def live_line(configure=lambda client: None, agent_type=AgentProcess, **settings):
    """The paper's seven stations on the events clock. The store is in TMPDIR, which should be a real disk."""
    variables = {f"PANELLINE_{name.upper()}": str(value) for name, value in settings.items()}
    with ExitStack() as stack:
        directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="panelline-")))
        broker = stack.enter_context(Mosquitto(directory))
        probe = stack.enter_context(closing(Probe(broker.port, configure=configure)))
        agent = stack.enter_context(agent_type(directory, broker.url, ["--clock", "events"], variables))
        yield Live(broker, agent, probe)


def machine():
    return f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}"


def verdict(met):
    return "met" if met else "MISSED"
