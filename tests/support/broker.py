"""A real Mosquitto on loopback, with the durability settings that the project ships."""

import getpass
import re
import shutil
import subprocess
from pathlib import Path

from agent.demo.process import Server, free_port
from tests.support.certificates import issue, make_authority
from tests.support.probe import Probe
from tests.support.programs import require

SHIPPED = Path(__file__).parents[2] / "mosquitto"


class Mosquitto(Server):
    def __init__(self, directory, listener="allow_anonymous true"):
        """`listener` holds the lines that follow the listener, such as TLS or an ACL."""
        port, config = free_port(), directory / "mosquitto.conf"
        self.database = directory / "mosquitto.db"
        self.url = f"mqtt://127.0.0.1:{port}"
        config.write_text(
            f"{(SHIPPED / 'conf.d' / 'durability.conf').read_text()}\n"
            f"user {getpass.getuser()}\npersistence_location {directory}/\n"
            f"listener {port} 127.0.0.1\n{listener}\n"
        )
        super().__init__([require("mosquitto"), "-c", str(config)], port, directory / "mosquitto.log")

    def restart(self, *, forget=False):
        """With `forget`, the broker loses its sessions and retained messages."""
        self.stop()
        if forget:
            self.database.unlink()
        self.start()


class ShippedMosquitto(Server):
    """The production configuration. Only its paths, its ports and the account that it runs as are changed."""

    USERS = ("agent", "plc", "planner", "viewer")

    def __init__(self, directory, *, client_certificates=False):
        port, self.tls_port = free_port(), free_port()
        self.url, self.tls_url = f"mqtt://127.0.0.1:{port}", f"mqtts://127.0.0.1:{self.tls_port}"
        self.secrets = directory / "secrets"
        self._make_secrets()
        (directory / "data").mkdir()
        config = shutil.copytree(SHIPPED, directory / "config") / "mosquitto.conf"
        text = config.read_text().replace(" /mosquitto/", f" {directory}/")
        ports = {"1883": port, "8883": self.tls_port}
        text = re.sub(r"(?m)^listener (\d+)$", lambda old: f"listener {ports[old[1]]} 127.0.0.1", text)
        if client_certificates:
            text = re.sub(r"(?m)^#(?=\w)", "", text)
        config.write_text(f"user {getpass.getuser()}\n{text}")
        super().__init__([require("mosquitto"), "-c", str(config)], port, directory / "mosquitto.log")

    @staticmethod
    def password(user):
        return f"test-only-{user}-pässword"

    def probe_as(self, user):
        return Probe(self.port, configure=lambda paho: paho.username_pw_set(user, self.password(user)))

    def _make_secrets(self):
        self.secrets.mkdir()
        passwords = self.secrets / "passwords"
        passwords.touch(0o600)
        for user in self.USERS:
            command = [require("mosquitto_passwd", "mosquitto"), "-b", passwords, user, self.password(user)]
            subprocess.run(command, check=True, capture_output=True)
        make_authority(self.secrets)
        issue(self.secrets, "server")
