"""The routes."""

from flask import Flask, Response
from prometheus_client import generate_latest

from agent.web.source import Source


def create_app(source: Source) -> Flask:
    app = Flask(__name__)

    @app.get("/metrics")
    def metrics() -> Response:
        return Response(
            generate_latest(source.registry), content_type="text/plain; version=0.0.4; charset=utf-8"
        )

    @app.get("/healthz")
    def healthz() -> Response:
        return _verdict(source.ailments())

    @app.get("/readyz")
    def readyz() -> Response:
        return _verdict(source.awaited())

    return app


def _verdict(faults: list[str]) -> Response:
    return Response("\n".join(faults or ["ok"]) + "\n", 503 if faults else 200, mimetype="text/plain")
