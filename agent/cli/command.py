"""The subcommands that send one command to the agent, such as `panelline cancel` and `sync`."""

import argparse
import uuid
from typing import Any

from agent.cli.options import add_broker_options, settings_from
from agent.errors import InputError

_FIELDS = ("block", "position", "alternative", "version", "to")
_UPDATE_FIELDS = ("times", "due", "release", "after", "follows", "kind", "urgent")
_SYNC_FIELDS = {"occupants": "stations", "finished": "finished", "waiting": "waiting", "built": "built"}
_CLEAR, _CLEARABLE = "none", ("due", "release", "follows", "kind")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    name = parser.get_default("subcommand")
    if name in ("cancel", "update", "pin", "unpin"):
        parser.add_argument("block", help="a waiting block's id")
    if name == "pin":
        parser.add_argument(
            "position", type=int, nargs="?", help="among the waiting blocks, from 1 (where it is)"
        )
    elif name == "update":
        _add_update_arguments(parser)
    elif name == "choose":
        parser.add_argument("alternative", choices=["fastest", "most_punctual", "least_change"])
        parser.add_argument("--version", type=int, metavar="N", help="refuse unless plan N is still in force")
    elif name == "sync":
        parser.add_argument(
            "occupants", nargs="+", type=_occupant, metavar="BLOCK", help="one a station; - if empty"
        )
        parser.add_argument(
            "--in-buffer",
            action="append",
            type=_buffer,
            metavar="N=IDS",
            help="the blocks in the buffer after station N, the next to leave first; N= if it is empty",
        )
        parser.add_argument(
            "--finished", type=_ids, metavar="IDS", help="those whose work at their station is done"
        )
        parser.add_argument(
            "--waiting", type=_ids, metavar="IDS", help="blocks taken for entered that still wait"
        )
        parser.add_argument(
            "--built", type=_ids, metavar="IDS", help="blocks taken for waiting that are built"
        )
    elif name == "remove":
        parser.add_argument("block", help="a block that is on the line, missing or taken for built")
        parser.add_argument(
            "--to", required=True, choices=["waiting", "scrap", "built"], help="what became of it"
        )
    parser.add_argument(
        "--id", help="the command's id; sending it again with the same one is safe (a new one)"
    )
    parser.add_argument(
        "--timeout", type=float, default=15.0, metavar="SECONDS", help="wait for the reply (15)"
    )
    parser.add_argument("--json", action="store_true", help="print the reply as JSON")
    add_broker_options(parser)


def _add_update_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--times", type=_times, metavar="LIST", help="minutes a station, as in 170/190/215,230"
    )
    parser.add_argument(
        "--due", type=_due, metavar="INSTANTS", help="BY, or BY,LATEST, or EARLIEST,FROM,BY,LATEST, or none"
    )
    parser.add_argument("--release", metavar="INSTANT", help="when its material is there, or none")
    parser.add_argument(
        "--after", type=_ids, metavar="IDS", help="blocks that must enter before it; '' for none"
    )
    parser.add_argument("--follows", metavar="ID", help="the block that it enters directly after, or none")
    parser.add_argument("--kind", help="what the spacing rules count it as, or none")
    parser.add_argument("--urgent", action=argparse.BooleanOptionalAction, help="whether the block is urgent")


def _ids(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _occupant(text: str) -> str | None:
    return None if text == "-" else text


def _buffer(text: str) -> tuple[int, list[str]]:
    station, equals, blocks = text.partition("=")
    if not (equals and station.strip().isdecimal()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a station's number and its buffer, as in 2=B7,B8")
    return int(station), _ids(blocks)


def _buffers(stated: dict[int, list[str]], stations: int) -> list[list[str] | None]:
    if beyond := [station for station in stated if not 1 <= station < stations]:
        raise InputError(f"--in-buffer: no buffer can follow station {beyond[0]} of {stations}")
    return [stated.get(station) for station in range(1, stations)]


def _times(text: str) -> list[str | list[str]]:
    return [part.split("/") if "/" in part else part for part in text.split(",")]


def _due(text: str) -> str | list[str | None]:
    corners = _ids(text)
    return text if len(corners) < 2 else [None, None, *corners] if len(corners) == 2 else [*corners]


def payload_of(args: argparse.Namespace) -> dict[str, Any]:
    names = {name: name for name in (*_FIELDS, *_UPDATE_FIELDS)} | _SYNC_FIELDS
    payload = {
        field: value for name, field in names.items() if (value := getattr(args, name, None)) is not None
    }
    cleared = {field: None for field in _CLEARABLE if payload.get(field) == _CLEAR}
    if stated := dict(getattr(args, "in_buffer", None) or ()):
        payload["buffers"] = _buffers(stated, len(args.occupants))
    return {"id": args.id or f"{args.subcommand}-{uuid.uuid4().hex[:12]}"} | payload | cleared


def run(args: argparse.Namespace) -> int:
    from agent.mqtt.request import request

    reply = request(settings_from(args), f"commands/{args.subcommand}", payload_of(args), args.timeout)
    if args.json:
        print(reply.model_dump_json(exclude=reply.absent))
    if reply.status == "rejected":
        raise InputError(f"{args.subcommand} was rejected: {reply.error}")
    if not args.json:
        print(f"{reply.id}: {reply.status}")
    return 0
