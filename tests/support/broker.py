"""A real Mosquitto on loopback, with the durability settings that the project ships."""

import getpass
from pathlib import Path

from agent.demo.process import Server, free_port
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
