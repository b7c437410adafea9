"""Requests whose sender waits on another thread for the reply, as one does over HTTP."""

from collections.abc import Iterable
from concurrent.futures import Future
from dataclasses import dataclass, field

from agent.intake.intake import Intake
from agent.intake.recent import Seen
from agent.line.entries import Sender
from agent.messages.outbound import Reply
from agent.planning.quotes import Quoter


@dataclass(frozen=True)
class Call:
    """`name` is such as `orders/plan`. A preview changes nothing, and is answered with its effect."""

    name: str
    payload: bytes
    sender: Sender
    arrived: float
    seen: Seen = field(default_factory=Seen)
    is_preview: bool = False
    reply: Future[Reply] = field(default_factory=Future)


class Callers:
    """Hands calls to the intake, and holds their replies back until the journal has been committed."""

    def __init__(self, intake: Intake, quoter: Quoter) -> None:
        self._intake, self._quoter = intake, quoter
        self._answered: list[tuple[Call, Reply]] = []
        # The quoter answers in the order asked, so a call is known by its number in that order.
        self._with_quoter: dict[int, Call] = {}
        self._quoter_replies = 0

    def take(self, call: Call) -> None:
        if not call.reply.set_running_or_notify_cancel():
            return  # its sender has given up
        if call.is_preview:
            reply = self._intake.preview(call.name, call.payload, call.arrived)
        else:
            reply = self._intake.take_request(call.name, call.payload, call.arrived, call.sender, call.seen)
        if reply:
            self._answered.append((call, reply))
        else:
            self._with_quoter[self._quoter.times_asked] = call

    def keep_own(self, quoter_replies: Iterable[Reply]) -> list[Reply]:
        """Returns the replies that no call waits for."""
        others = []
        for reply in quoter_replies:
            self._quoter_replies += 1
            if call := self._with_quoter.pop(self._quoter_replies, None):
                self._answered.append((call, reply))
            else:
                others.append(reply)
        return others

    def answer(self) -> None:
        for call, reply in self._answered:
            call.reply.set_result(reply)
        self._answered.clear()
