"""The web app, with the routes that watch the line. Those that change it are in `api`."""

import json

from flask import Flask, Response, request
from prometheus_client import CollectorRegistry, Gauge, generate_latest

from agent.web.access.sessions import use_cookies
from agent.web.api import api
from agent.web.downloads import downloads
from agent.web.history import history_routes
from agent.web.mark_files import mark_files
from agent.web.picture import PictureCache
from agent.web.source import Source

_HEADERS = {
    # Trusted Types make the browser refuse any string as markup, so a block id can only be text.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def create_app(source: Source) -> Flask:
    app = Flask(__name__)
    use_cookies(app, source.settings.line)
    app.register_blueprint(api(source))
    app.register_blueprint(downloads(source))
    app.register_blueprint(history_routes(source))
    app.register_blueprint(mark_files)
    pictures = PictureCache(source.settings.zone)
    health = _health_gauges(source)

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/live.json")
    def live() -> Response:
        """The picture is left out if the caller already has the one with this tag."""
        tag, picture = pictures.of(source.view)
        faults = {"health_faults": source.health_faults(), "output_faults": source.output_faults()}
        status = {"tag": tag, "connected": source.connected, **faults}
        news = "null" if request.args.get("have") == tag else picture
        return Response(f'{{"status":{json.dumps(status)},"picture":{news}}}', mimetype="application/json")

    @app.get("/metrics")
    def metrics() -> Response:
        text = b"".join(map(generate_latest, (source.registry, source.historian.metrics.registry, health)))
        return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")

    @app.get("/healthz")
    def healthz() -> Response:
        return _verdict(source.health_faults() + source.output_faults())

    @app.get("/readyz")
    def readyz() -> Response:
        return _verdict(source.readiness_faults())

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    return app


def _verdict(faults: list[str]) -> Response:
    return Response("\n".join(faults or ["ok"]) + "\n", 503 if faults else 200, mimetype="text/plain")


def _health_gauges(source: Source) -> CollectorRegistry:
    """A stuck agent still answers scrapes, so Prometheus needs the two verdicts as metrics."""
    registry, line = CollectorRegistry(), source.settings.line
    healthy = Gauge("panelline_healthy", "1 while no thread is dead or stuck.", ["line"], registry=registry)
    healthy.labels(line).set_function(lambda: not source.health_faults())
    ready = Gauge("panelline_ready", "1 while compiled and subscribed.", ["line"], registry=registry)
    ready.labels(line).set_function(lambda: not source.readiness_faults())
    return registry
