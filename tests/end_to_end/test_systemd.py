"""The unit's command line, against a stand-in for the service manager's socket."""

import os
import socket
import sys
import uuid

import pytest

from agent.demo.process import Server, free_port
from tests.deploy.shipped import unit_settings


@pytest.fixture
def manager():
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(f"\0panelline-{uuid.uuid4().hex}")
        listener.settimeout(120)
        yield listener


def await_notice(manager, line):
    while line not in (lines := manager.recv(4096).decode().splitlines()):
        pass
    return lines


def test_the_agent_reports_ready_without_a_broker_and_feeds_the_watchdog(manager, broker, tmp_path, cleanup):
    broker.stop()
    port = free_port()
    (tmp_path / "B.toml").write_text(f'broker = "{broker.url}"\nhttp = "127.0.0.1:{port}"\n')
    command = unit_settings()["ExecStart"].replace("%i", "B")
    arguments = command.replace("/etc/panelline", str(tmp_path)).replace("%S", str(tmp_path)).split()[1:]
    environment = os.environ | {"NOTIFY_SOCKET": "@" + manager.getsockname()[1:].decode()}
    agent = cleanup.enter_context(
        Server([sys.executable, "-m", "agent", *arguments], port, tmp_path / "log", environment)
    )

    assert "STATUS=not subscribed at the broker" in await_notice(manager, "READY=1")
    broker.start()
    assert "WATCHDOG=1" in await_notice(manager, "STATUS=ready")
    agent.process.terminate()
    await_notice(manager, "STOPPING=1")
    assert agent.process.wait(30) == 0
    assert (tmp_path / "panelline" / "B").is_dir()
