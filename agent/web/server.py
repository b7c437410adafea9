"""Serving the routes from a thread."""

import logging
import socket
import threading
from ipaddress import IPv4Address, IPv6Address
from typing import Any

from waitress.server import create_server

from agent.errors import ServiceError
from agent.messages import limits
from agent.settings.addresses import parse_http
from agent.web.app import create_app
from agent.web.slots import THREADS
from agent.web.source import Source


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
            max_request_body_size=limits.PAYLOAD_BYTES + 1,
            **_behind(source.settings.desk_proxy),
        )
        self._thread = threading.Thread(target=server.run, name="http", daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()


def _behind(proxy: IPv4Address | IPv6Address | None) -> dict[str, Any]:
    """Only the proxy is believed when it says whom a request is from."""
    return {"trusted_proxy": str(proxy), "trusted_proxy_headers": {"x-forwarded-for"}} if proxy else {}
