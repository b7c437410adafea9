import os
from contextlib import ExitStack, closing

import pytest
from hypothesis import HealthCheck, settings

from agent.demo.agent_process import AgentProcess
from tests.support.broker import Mosquitto
from tests.support.probe import Probe
from tests.support.rig import Rig

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_settings_from_the_environment(monkeypatch):
    for name in [name for name in os.environ if name.upper().startswith("PANELLINE_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def make_rig(tmp_path_factory, cleanup):
    return lambda **settings: cleanup.enter_context(closing(Rig(tmp_path_factory.mktemp("rig"), **settings)))


@pytest.fixture
def rig(make_rig):
    return make_rig()


@pytest.fixture
def broker(tmp_path_factory, cleanup):
    return cleanup.enter_context(Mosquitto(tmp_path_factory.mktemp("broker")))


@pytest.fixture
def probe(broker, cleanup):
    return cleanup.enter_context(closing(Probe(broker.port)))


@pytest.fixture
def start_agent(broker, tmp_path_factory, cleanup):
    """Start `panelline run` and wait until it is ready. Keywords become PANELLINE_* variables."""

    def start(*flags, **settings):
        settings = {"stations": 3, "clock": "events", "time_limit": 0.3} | settings
        variables = {
            f"PANELLINE_{name.upper()}": str(value) for name, value in settings.items() if value is not None
        }
        return cleanup.enter_context(
            AgentProcess(tmp_path_factory.mktemp("agent"), broker.url, flags, variables)
        )

    return start


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def _fail_if_skipped(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which --no-skips forbids: {report.longrepr}"
        vars(report).pop("wasxfail", None)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector.config)
