"""`panelline run`: the agent."""

import argparse
import os
import signal
from collections.abc import Callable
from typing import NoReturn

from agent.cli.options import add_broker_options, settings_from
from agent.errors import ServiceError

_SECONDS_TO_STOP = 1.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_broker_options(parser)
    parser.add_argument("--state-dir", metavar="DIR", help="where the journal is kept (panelline-state)")
    parser.add_argument(
        "--http", metavar="HOST:PORT", help="metrics, health and the live page (127.0.0.1:9464)"
    )
    parser.add_argument(
        "--clock", choices=["wall", "events"], help="events: now is the newest time seen (wall)"
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="search time for a plan (2)")


def run(args: argparse.Namespace) -> NoReturn:
    # Until the service is up nothing is unsaved, so a signal may end the process on the spot.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGALRM):
        signal.signal(number, lambda *_: os._exit(0))

    import structlog
    from prometheus_client import disable_created_metrics

    from agent.observe.logs import configure_logging
    from agent.service import Service
    from line_model import startup

    settings = settings_from(args)
    configure_logging(settings.log_level)
    disable_created_metrics()  # type: ignore[no-untyped-call]
    log = structlog.get_logger()
    if not startup.are_compiled(startup.USUAL):
        log.info("compiling the solver; this is done once, and messages are taken meanwhile")
    service = Service(settings)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: _stop_in_time(service.stop))
    status = 1
    try:
        service.run()
        status = 0
    except ServiceError as error:
        log.critical("stopping", cause=str(error))
    except Exception:
        log.exception("stopping on an unexpected error; the journal is intact")
    finally:
        # An ordinary exit would wait for a compile or a search that cannot be interrupted.
        os._exit(status)


def _stop_in_time(stop: Callable[[], None]) -> None:
    """A batch that takes too long is abandoned. It is not acknowledged, so the broker sends it again."""
    stop()
    if signal.getitimer(signal.ITIMER_REAL)[0] == 0:
        signal.setitimer(signal.ITIMER_REAL, _SECONDS_TO_STOP)
