"""Checks that a request was meant for this agent, and was not made by a page of some other site."""

import ipaddress
import socket
from collections.abc import Iterable
from urllib.parse import urlsplit

from flask import Request
from werkzeug.exceptions import Forbidden

from agent.text import printable


class Origins:
    def __init__(self, host_names: Iterable[str]) -> None:
        self._names = {_plain(name) for name in ("localhost", socket.gethostname(), *host_names)}

    def check(self, request: Request) -> None:
        """Raises Forbidden. A program sends no Origin, and a browser always does with a change."""
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not self._is_own(name := _name_in(host)):
            raise Forbidden(
                f"changes are not taken under the host name {printable(name[:80])!r}; "
                "add it to the desk_hosts setting, or use the agent's IP address"
            )
        if origin is not None and origin.lower() not in (f"http://{host.lower()}", f"https://{host.lower()}"):
            raise Forbidden(
                "the request comes from a page of another origin; a proxy must pass on the Host header"
            )

    def _is_own(self, name: str) -> bool:
        """A foreign site can point a name of its own at the agent (DNS rebinding), but never an address."""
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return name in self._names
        return True


def _name_in(host: str) -> str:
    try:
        return _plain(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        return ""


def _plain(name: str) -> str:
    return name.lower().removesuffix(".")
