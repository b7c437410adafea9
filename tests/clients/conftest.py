from contextlib import closing

import pytest

from tests.clients.line import STATIONS
from tests.support.agents import Agent
from tests.support.broker import ShippedMosquitto


@pytest.fixture
def broker(tmp_path_factory, cleanup):
    """With the shipped ACL, so that each client has only the rights of its role."""
    return cleanup.enter_context(ShippedMosquitto(tmp_path_factory.mktemp("broker")))


@pytest.fixture
def planner(broker, cleanup):
    return cleanup.enter_context(closing(broker.probe_as("planner")))


@pytest.fixture
def start_agent(broker, tmp_path_factory, cleanup):
    def start(**settings):
        settings |= {"username": "agent", "password": broker.password("agent"), "stations": STATIONS}
        return cleanup.enter_context(
            Agent(tmp_path_factory.mktemp("agent"), broker.url, drift=False, **settings)
        )

    return start
