from contextlib import closing

import pytest

from agent.mqtt import readback
from tests.support.broker import Mosquitto
from tests.support.links import LinkLog
from tests.support.probe import Probe


@pytest.fixture
def log(monkeypatch):
    return LinkLog(monkeypatch)


@pytest.fixture
def quick_read_back(monkeypatch):
    monkeypatch.setattr(readback, "PATIENCE_SECONDS", 0.3)
    monkeypatch.setattr(readback, "SECONDS_WHILE_MISSING", 0.3)


@pytest.fixture
def broker_with(tmp_path, cleanup):
    """Start Mosquitto with further lines of configuration, and return it with a client that listens."""

    def start(*lines):
        broker = cleanup.enter_context(Mosquitto(tmp_path, "\n".join(["allow_anonymous true", *lines])))
        return broker, cleanup.enter_context(closing(Probe(broker.port)))

    return start
