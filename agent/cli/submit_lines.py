"""`submit --lines` and `quote --lines`: one file for several lines, each with its own agent."""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from pydantic import ValidationError

from agent.calendar import Timebase
from agent.cli.file_options import give_account, origin_for_sending, work_from
from agent.cli.lines_comparison import print_comparison
from agent.cli.lines_output import print_outcome
from agent.cli.running_line import line_in, waiting_blocks_of
from agent.errors import InputError, ServiceError
from agent.files.layout import on_lines
from agent.files.orders import content_id, order_blocks
from agent.files.stations import fit_to_line
from agent.files.work import Work
from agent.messages.instants import parse_instant
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import StateMessage
from agent.mqtt.request import read_retained
from agent.settings import Settings, load_settings
from agent.sharing.agents import BrokerAgents, from_each
from agent.sharing.groups import groups_to_place
from agent.sharing.options import options_for
from agent.sharing.order import LiveLine, SharedOrder
from agent.sharing.sending import share_out
from agent.sharing.survey import locate

_FIRST_LOOK = 3.0
"""Seconds. A broker sends what it has retained at once, and says nothing if it has none."""


class _Seen(NamedTuple):
    settings: Settings
    state: StateMessage
    waiting: list[WaitingBlock]


def run(args: argparse.Namespace) -> int:
    own = {name: load_settings(args.config, broker=args.broker, line=name) for name in sorted(args.lines)}
    answers = from_each(own, lambda name: _look_at(own[name], args.timeout))
    seen = {name: answer for name, answer in answers.items() if isinstance(answer, _Seen)}
    silent = {name: str(answer) for name, answer in answers.items() if name not in seen}
    if silent and not (seen and args.kind == "quote"):
        advice = f", or leave it out with --lines {','.join(seen)}" if seen else ""
        raise ServiceError(f"{'; '.join(silent.values())}. Nothing was sent. Try again{advice}")
    order = _order(args, seen)
    agents = BrokerAgents(own, args.timeout)
    zone = next(iter(seen.values())).settings.tzinfo
    if args.kind == "quote":
        survey = locate(order, agents)
        try:
            groups = groups_to_place(survey)
        except InputError as error:
            raise InputError("; ".join([f"{args.file}: {error}", *silent.values()])) from None
        options = options_for(groups, survey, agents) if groups else []
        print_comparison(args, survey, options, silent, zone)
    else:
        print_outcome(args, order, share_out(order, agents, dry_run=args.dry_run), zone)
    return 0


def _look_at(settings: Settings, timeout: float) -> _Seen:
    """An agent that is away is sent nothing, so nothing waits for it in the broker's queue."""
    try:
        status = read_retained(settings, ["status"], min(timeout, _FIRST_LOOK))["status"]
        if status != b"online":
            raise ServiceError("its agent is offline")
        state = StateMessage.model_validate_json(read_retained(settings, ["state"], timeout)["state"])
    except ValidationError:
        raise ServiceError("its state is nothing that an agent wrote") from None
    line = line_in(state, status, settings)
    if line.is_older:
        raise ServiceError("its agent is too old for --lines, and must be upgraded")
    if not line.knows_stations:
        raise ServiceError("the broker's size limit has cut its state short")
    return _Seen(line.settings, state, waiting_blocks_of(settings, timeout))


def _order(args: argparse.Namespace, seen: Mapping[str, _Seen]) -> SharedOrder:
    """The lines come in the order of their names, so the order of --lines changes nothing."""
    first = next(iter(seen.values())).settings
    spacing = tuple(rule for each in seen.values() for rule in each.settings.spacing)
    work = work_from(args, first.model_copy(update={"spacing": spacing}), whole=False)
    kind: Literal["plan", "urgent"] = "plan" if args.kind == "plan" else "urgent"
    order_id = args.id or content_id(kind, work, keep_order=args.keep_order)
    try:
        work = on_lines(work, sorted(args.lines))
        fitted = {name: _fitted(work, name, each.settings) for name, each in seen.items()}
        notes = dict.fromkeys(note for each in fitted.values() for note in each.account.notes)
        work = replace(work, account=replace(work.account, notes=tuple(notes)))
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    finally:
        give_account(args, work)
    origin = origin_for_sending(args, first, work)
    lines = {name: _live_line(each, fitted[name], origin) for name, each in seen.items()}
    allowed = {item.block.id: item.lines for item in work.items}
    return SharedOrder(order_id, kind, allowed, lines, args.keep_order)


def _fitted(work: Work, name: str, settings: Settings) -> Work:
    try:
        return fit_to_line(work, settings.stations)
    except InputError as error:
        raise InputError(f"for line {name!r}, {error}") from None


def _live_line(seen: _Seen, work: Work, origin: float) -> LiveLine:
    calendar = seen.settings.working_calendar()
    blocks = {block["id"]: block for block in order_blocks(work, Timebase(origin, calendar))}
    return LiveLine(seen.state, Timebase(parse_instant(seen.state.time), calendar), seen.waiting, blocks)
