"""Orders and commands: each is accepted once, however often and by whichever way it is sent."""

from dataclasses import replace

import structlog

from agent.errors import Refusal
from agent.intake import commands, corrections, moves, orders
from agent.intake.checks import LineChecks
from agent.intake.clock import Clock, Stamp, flag_wrong_clock
from agent.intake.rate import RateLimit
from agent.intake.receipts import receipt_for
from agent.intake.recent import Earlier, RecentChanges, Seen, positions_of
from agent.intake.replacement import replacement
from agent.intake.reservations import Reservations
from agent.intake.undo import undo
from agent.line.entries import Entry, Sender
from agent.messages import decode, inbound
from agent.messages.effects import Preview
from agent.messages.lists import Changes
from agent.messages.outbound import Reply, Status
from agent.observe.metrics import Metrics
from agent.planning.effects import Trial
from agent.planning.listing import Lister
from agent.planning.quotes import Quoter
from agent.settings import Settings
from agent.store.journal import Journal

log = structlog.get_logger()


def kind_of(name: str) -> str:
    return "order" if name.startswith("orders/") else "command"


class RequestIntake:
    """Takes a request by its name and its JSON document. It knows nothing of topics or routes."""

    def __init__(
        self, settings: Settings, journal: Journal, clock: Clock, quoter: Quoter, metrics: Metrics
    ) -> None:
        self._settings, self._journal, self._clock = settings, journal, clock
        self._quoter, self._metrics = quoter, metrics
        self._rate, self._lister = RateLimit(), Lister()
        self._reservations = Reservations(journal)
        self.recent = RecentChanges(journal.state)

    def take(self, name: str, document: object, arrived: float, sender: Sender, seen: Seen) -> Reply | None:
        """Raises Refusal, having changed nothing. A quote's reply comes later, from the quoter."""
        request = decode.validate(_model_for(name), document, self._settings.tzinfo)
        reply = Reply(id=decode.reply_id(document, b""), status="accepted", topic=name)
        self._clock.check_request(request.time)
        stamp = self._clock.stamp(request.time)
        checks = LineChecks(self._journal, self._settings, stamp.now)
        if isinstance(request, inbound.Quote):
            self._rate.spend(arrived)
            self._quoter.ask(reply, orders.ordered_blocks(request, checks, urgent=True), arrived)
            self._metrics.count_message(kind_of(name), "accepted")
            return None
        if isinstance(request, inbound.Compare | inbound.ListBlocks | inbound.Locate):
            self._rate.spend(arrived)
            reply = reply.model_copy(update=self._answer(request, checks))
            self._metrics.count_message(kind_of(name), "accepted")
            return reply

        receipt = receipt_for(name, request)
        known_digest = self._journal.digest_of(receipt.key)
        status: Status = "duplicate"
        if known_digest is None:
            self._rate.spend(arrived)
            self.recent.check(seen, lambda: checks.situation().line)
            entry, changes = self._judge(request, checks, stamp)
            if isinstance(request, inbound.Order) and request.shared_order:
                self._reservations.note_taken(request.shared_order, request.blocks)
            sender, earlier = _named(sender, request), Earlier.of(checks.state)
            self._journal.append(replace(stamp.record(entry), sender=sender), receipt)
            self.recent.note(name, request.id, sender, earlier)
            reply = reply.model_copy(update={"changes": changes})
            flag_wrong_clock(stamp, request.time, self._metrics, id=request.id)
            status = "accepted"
        elif known_digest != receipt.digest:
            raise Refusal("id", f"{request.id!r} was already accepted with other content")
        log.info(f"{kind_of(name)} {status}", topic=name, id=request.id)
        self._metrics.count_message(kind_of(name), status)
        return reply.model_copy(update={"status": status})

    def preview(self, name: str, document: object, arrived: float) -> None:
        """Judges a change as `take` does, but does not make it. The quoter's reply has its effect."""
        request = decode.validate(_model_for(name), document, self._settings.tzinfo)
        if isinstance(request, inbound.Quote | inbound.Compare | inbound.ListBlocks | inbound.Locate):
            raise Refusal("topic", f"{name} changes no plan, so it has no effect to show")
        self._rate.spend(arrived)
        stamp = self._clock.stamp()
        checks = LineChecks(self._journal, self._settings, stamp.now)
        entry, changes = self._judge(request, checks, stamp)
        seen = {"edition": self.recent.edition, "positions": positions_of(checks.situation().line)}
        reply = Preview.model_validate({"id": request.id, "status": "accepted", "changes": changes} | seen)
        trial = Trial(checks.state, stamp.record(entry), self._settings)
        self._quoter.ask_for("effect", reply, lambda: trial.effect, arrived)

    def _judge(
        self, request: inbound.Request, checks: LineChecks, stamp: Stamp
    ) -> tuple[Entry, Changes | None]:
        """The entry that the request comes to, and for a whole list how that differs. Nothing is changed."""
        if isinstance(request, inbound.PlanOrder) and request.replace:
            return replacement(request, checks)
        if isinstance(request, inbound.Undo):
            return undo(request, self.recent.change_to_undo(request.request), checks), None
        if isinstance(request, inbound.Breakdown):
            return corrections.breakdown(request, checks, stamp.at), None
        if isinstance(request, inbound.Order):
            self._reservations.check(request)
        return _entry_for(request, checks), None

    def _answer(
        self, question: inbound.Compare | inbound.ListBlocks | inbound.Locate, checks: LineChecks
    ) -> dict[str, object]:
        if isinstance(question, inbound.Compare):
            return {"changes": replacement(question, checks).changes}
        if isinstance(question, inbound.Reserve):
            self._reservations.reserve(question)
        if isinstance(question, inbound.Locate):
            return {"locations": self._reservations.locate(question, checks)}
        return {"listing": self._lister.page(question.start, checks.situation)}


def _named(sender: Sender, request: inbound.Request) -> Sender:
    """What the transport knows of the sender goes before what the request says."""
    via = "command_line" if (sender.via, request.via) == ("mqtt", "command_line") else sender.via
    return Sender(via, sender.by or request.by)


def _model_for(name: str) -> type[inbound.Request]:
    if name not in inbound.REQUESTS:
        known = ", ".join(other for other in inbound.REQUESTS if kind_of(other) == kind_of(name))
        raise Refusal("topic", f"there is no {name[:60]!r}; use one of {known}")
    return inbound.REQUESTS[name]


def _entry_for(request: inbound.Request, checks: LineChecks) -> Entry:
    match request:
        case inbound.PlanOrder():
            return orders.plan(request, checks)
        case inbound.UrgentOrder():
            return orders.urgent(request, checks)
        case inbound.Cancel():
            return commands.cancel(request, checks)
        case inbound.Update():
            return commands.update(request, checks)
        case inbound.Pin():
            return commands.pin(request, checks)
        case inbound.Unpin():
            return commands.unpin(request, checks)
        case inbound.Move():
            return moves.move(request, checks)
        case inbound.Choose():
            return commands.choose(request, checks)
        case inbound.Sync():
            return corrections.sync(request, checks)
        case inbound.Remove():
            return corrections.remove(request, checks)
    return commands.reschedule(request, checks)
