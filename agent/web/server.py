"""Serving the routes from a thread."""

import logging
import socket
import threading
from ipaddress import IPv4Address, IPv6Address
from typing import Any

from waitress.server import create_server

from agent.errors import ServiceError
from agent.messages import limits
from agent.settings import Settings
from agent.settings.addresses import parse_http
from agent.web.app import create_app
from agent.web.slots import THREADS
from agent.web.source import Source

_CONNECTIONS = 300  # a browser keeps six open for a while
_BODY_BYTES_WHILE_OFF = 256 * 1024


class WebServer:
    def __init__(self, source: Source) -> None:
        host, port = parse_http(source.settings.http)
        try:
            listener = socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            )
        except OSError as error:
            raise ServiceError(
                f"cannot listen on {source.settings.http}: {error.strerror}. Set --http"
            ) from None
        self.url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        # Waitress takes in a whole request before it gives it a thread, so a slow upload holds none.
        server = create_server(
            create_app(source),
            sockets=[listener],
            ident="panelline",
            threads=THREADS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=_largest_body(source.settings) + 1,
            **_behind(source.settings.desk_proxy),
        )
        self._thread = threading.Thread(target=server.run, name="http", daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()


def _largest_body(settings: Settings) -> int:
    """A body is stored before its sender is known. With changes off, it need only reach its refusal."""
    has_password = settings.planner_password or settings.planner_password_file
    return limits.PAYLOAD_BYTES if has_password else _BODY_BYTES_WHILE_OFF


def _behind(proxy: IPv4Address | IPv6Address | None) -> dict[str, Any]:
    """Only the proxy is believed when it says whom a request is from."""
    return {"trusted_proxy": str(proxy), "trusted_proxy_headers": {"x-forwarded-for"}} if proxy else {}
