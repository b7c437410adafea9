"""Sharing an order out among lines, so that however often it is sent, each block goes to one line once.

The sender keeps nothing between sendings. It asks the lines where the blocks are, chooses a line for those
that have none, reserves them on every line, and only then sends each line its share. A share counts only in
the round of its reservation, as `agent.intake.reservations` explains.
"""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from agent.errors import InputError, ServiceError
from agent.messages.outbound import Reply
from agent.messages.sharing import Where
from agent.mqtt.request import new_request_id
from agent.sharing.groups import Group, blocks_for, groups_to_place
from agent.sharing.options import Option, Rejected, best_of, options_for
from agent.sharing.order import Agents, SharedOrder
from agent.sharing.survey import Overtaken, Survey, locate, reserve

_ATTEMPTS = 6
_PAUSE = 0.1  # seconds, for each attempt so far
_ID_STEM = 100  # characters of the order's id that start a share's

Status = Literal["accepted", "duplicate", "ordered_before", "unconfirmed", "rejected", "not_sent"]


class Placement(NamedTuple):
    """What became of one block. `where` is for one that a line had before this sending."""

    line: str | None
    status: Status
    where: Where | None = None


@dataclass
class Outcome:
    """Where each block is, and what kept the job from being finished, if anything did."""

    placements: dict[str, Placement]
    chosen: Option | None = None
    failures: list[InputError | ServiceError] = field(default_factory=list)
    on_two_lines: list[str] = field(default_factory=list)
    """Blocks that were ordered on several lines by other means."""


def share_out(
    order: SharedOrder, agents: Agents, *, dry_run: bool = False, pause: Callable[[float], None] = time.sleep
) -> Outcome:
    sending = _Sending(order, agents)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            sending.attempt(dry_run=dry_run)
        except Overtaken as overtaken:
            if attempt < _ATTEMPTS:
                pause(random.uniform(0, _PAUSE * attempt))
                continue
            sending.outcome.failures.append(ServiceError(f"other sendings kept coming between ({overtaken})"))
        except (InputError, ServiceError) as failure:
            sending.outcome.failures.append(failure)
        break
    return sending.outcome


class _Sending:
    def __init__(self, order: SharedOrder, agents: Agents) -> None:
        self._order, self._agents = order, agents
        self._groups: list[Group] = []
        self.outcome = Outcome(dict.fromkeys(order.allowed, Placement(None, "not_sent")))

    def attempt(self, *, dry_run: bool) -> None:
        survey = locate(self._order, self._agents)
        self._note_found(survey)
        if not (unplaced := survey.unplaced):
            return
        survey.check_no_line_is_left_out()
        groups = groups_to_place(survey)
        if self.outcome.chosen is None or groups != self._groups:
            self._groups, self.outcome.chosen = groups, self._choose(groups, survey)
        if dry_run:
            for line, share in self.outcome.chosen.shares.items():
                self.outcome.placements |= dict.fromkeys(share, Placement(line, "not_sent"))
            return
        round_ = survey.next_round(unplaced)
        reserve(self._order, unplaced, round_, self._agents)
        self._send(self.outcome.chosen, survey, round_)

    def _choose(self, groups: list[Group], survey: Survey) -> Option:
        try:
            return best_of(options_for(groups, survey, self._agents))
        except Rejected as rejected:
            # A line also refuses to quote for a block that it has just got from another sender.
            if locate(self._order, self._agents).unplaced != survey.unplaced:
                raise Overtaken(str(rejected)) from None
            raise

    def _note_found(self, survey: Survey) -> None:
        placements = self.outcome.placements
        for name, placement in placements.items():
            if placement.status != "accepted" and not survey.needs_a_line(name):
                line, location = survey.locations(name)[0]
                placements[name] = Placement(
                    line, "duplicate" if location.taken else "ordered_before", location.where
                )
        self.outcome.on_two_lines = [
            name
            for name in placements
            if sum(each.where in ("waiting", "on_line") for _, each in survey.locations(name)) > 1
        ]

    def _send(self, chosen: Option, survey: Survey, round_: int) -> None:
        order, outcome = self._order, self.outcome
        common = {
            "id": new_request_id(order.id[:_ID_STEM]),
            "shared_order": {"id": order.id, "round": round_},
            **({"keep_order": True} if order.keep_order else {}),
        }
        payloads = {
            line: common | {"blocks": blocks_for(line, share, survey)}
            for line, share in chosen.shares.items()
        }
        overtaken = None
        for line, reply in self._agents.ask(f"orders/{order.kind}", payloads).items():
            status: Status = "accepted"
            if not isinstance(reply, Reply):
                status = "unconfirmed"
                outcome.failures.append(reply)
            elif reply.error and reply.error.startswith("shared_order:"):
                overtaken = Overtaken(f"line {line!r}: {reply.error}")
                continue
            elif reply.error:
                status = "rejected"
                outcome.failures.append(Rejected(line, chosen.shares[line], reply.error))
            outcome.placements |= dict.fromkeys(chosen.shares[line], Placement(line, status))
        if overtaken and not outcome.failures:
            raise overtaken
