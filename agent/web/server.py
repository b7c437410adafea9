"""Serving the routes from a thread."""

import logging
import socket
import threading

from waitress.server import create_server

from agent.errors import ServiceError
from agent.settings.addresses import parse_http
from agent.web.app import create_app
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
        server = create_server(
            create_app(source), sockets=[listener], ident="panelline", max_request_body_size=1024
        )
        self._thread = threading.Thread(target=server.run, name="http", daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()
