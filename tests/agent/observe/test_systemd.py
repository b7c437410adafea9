import socket
import uuid

import pytest

from agent.observe.systemd import notify


@pytest.mark.parametrize("abstract", [False, True])
def test_a_notice_reaches_the_socket_and_its_loss_is_no_error(abstract, tmp_path, monkeypatch):
    name = f"@panelline-{uuid.uuid4().hex}" if abstract else str(tmp_path / "s")
    monkeypatch.setenv("NOTIFY_SOCKET", name)
    notify("nobody listens yet")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(name.replace("@", "\0"))
        manager.settimeout(30)
        notify("READY=1")
        assert manager.recv(100) == b"READY=1"
