"""The broker's URL and the HTTP address."""

from typing import NamedTuple
from urllib.parse import urlsplit

_DEFAULT_PORTS = {"mqtt": 1883, "mqtts": 8883}


class BrokerAddress(NamedTuple):
    host: str
    port: int
    tls: bool


def parse_broker(url: str) -> BrokerAddress:
    if "@" in url:
        raise ValueError("keep credentials out of the URL; set username and password or password_file")
    parts = urlsplit(url if "://" in url else f"mqtt://{url}")
    if parts.scheme not in _DEFAULT_PORTS or not parts.hostname or parts.path.strip("/"):
        raise ValueError("expected mqtt://HOST:PORT or mqtts://HOST:PORT")
    return BrokerAddress(parts.hostname, parts.port or _DEFAULT_PORTS[parts.scheme], parts.scheme == "mqtts")


def parse_http(address: str) -> tuple[str, int]:
    """Split HOST:PORT. A bare port means loopback, and port 0 means any free port."""
    host, _, port = address.rpartition(":")
    if not port.isdecimal() or int(port) > 65535:
        raise ValueError("expected HOST:PORT, such as 127.0.0.1:9464")
    return host.strip("[]") or "127.0.0.1", int(port)
