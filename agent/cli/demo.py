"""`panelline demo`: a broker, the agent and a simulated line."""

import argparse
import signal
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--keep-running", action="store_true", help="go on at a pace to watch, until Ctrl-C")
    parser.add_argument("--port", type=int, help="the live page's port on loopback (any free one)")
    parser.add_argument("--use-broker", choices=["mosquitto", "nats"], help="default: Mosquitto if installed")


def run(args: argparse.Namespace) -> int:
    from agent.demo.show import play

    # As an exception, a signal unwinds through the code that stops the child processes.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    play(keep_running=args.keep_running, broker_kind=args.use_broker, port=args.port)
    return 0
