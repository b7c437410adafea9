"""`panelline run` as a child process."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from agent.demo.process import Server, free_port


class AgentProcess(Server):
    """The caller's own PANELLINE_* variables are not passed on: they are meant for a real line."""

    def __init__(
        self,
        directory: Path,
        broker_url: str,
        flags: Sequence[str] = (),
        variables: Mapping[str, str] | None = None,
        port: int | None = None,
    ) -> None:
        port = port or free_port()
        self.state_dir = directory / "state"
        self.url = f"http://127.0.0.1:{port}/"
        command = [sys.executable, "-P", "-m", "agent", "run", "--broker", broker_url]
        command += ["--state-dir", str(self.state_dir), "--http", f"127.0.0.1:{port}", *flags]
        inherited = {
            name: value for name, value in os.environ.items() if not name.upper().startswith("PANELLINE_")
        }
        super().__init__(command, port, directory / "agent.log", inherited | dict(variables or {}))

    def get(self, path: str) -> tuple[int, str]:
        """The status and body of a GET. The status is 0 if nothing answers."""
        try:
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=10)) as connection:
                connection.request("GET", path)
                response = connection.getresponse()
                return response.status, response.read().decode()
        except (OSError, HTTPException):
            return 0, ""

    def is_ready(self) -> bool:
        return self.get("/readyz")[0] == 200 and self.running
