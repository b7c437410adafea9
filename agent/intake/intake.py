"""The way into the journal, whatever carried the message."""

from collections.abc import Callable

import structlog

from agent.errors import Refusal, ServiceError
from agent.intake.clock import Clock
from agent.intake.events import EventIntake
from agent.intake.gateway import GatewayIntake
from agent.intake.recent import Seen
from agent.intake.replays import Replays
from agent.intake.requests import RequestIntake, kind_of
from agent.line.entries import Sender
from agent.messages import decode
from agent.messages.outbound import Reply
from agent.observe.metrics import Metrics
from agent.planning.quotes import Quoter
from agent.settings import Settings
from agent.store.journal import Journal

log = structlog.get_logger()

_OVER_MQTT = Sender("mqtt")
_UNSEEN = Seen()


class Intake:
    """Judges each message, appends what it adds to the journal, and counts and answers it.

    A message that is refused, or that cannot be judged, changes nothing and gets a reply that says why.
    """

    def __init__(
        self, settings: Settings, journal: Journal, clock: Clock, quoter: Quoter, metrics: Metrics
    ) -> None:
        self._journal, self._metrics = journal, metrics
        self._requests = RequestIntake(settings, journal, clock, quoter, metrics)
        self._events = EventIntake(settings, journal, clock, metrics)
        self.gateways = GatewayIntake(settings, journal, clock, metrics, self._events)
        self.recent = self._requests.recent
        self.replays = Replays(settings, journal)

    def take_request(
        self, name: str, payload: bytes, arrived: float, sender: Sender = _OVER_MQTT, seen: Seen = _UNSEEN
    ) -> Reply | None:
        """`name` is such as `orders/plan`. A quote has no reply yet: the quoter gives it later."""
        return self._answer(
            kind_of(name),
            name,
            payload,
            lambda document: self._requests.take(name, document, arrived, sender, seen),
        )

    def preview(self, name: str, payload: bytes, arrived: float) -> Reply | None:
        """Only a refusal is answered at once. It is not counted, since a planner is only trying things."""
        try:
            self._requests.preview(name, decode.parse_json(payload), arrived)
        except Refusal as refusal:
            return Reply.refusing(None, name, refusal)
        except ServiceError:
            raise
        except Exception:
            return Reply.refusing(None, name, _unjudged(name))
        return None

    def take_event(self, name: str, station: str, payload: bytes) -> Reply | None:
        """Only a rejected event has a reply."""
        return self._answer("event", name, payload, lambda document: self._events.take(station, document))

    def ignore(self) -> None:
        self._metrics.count_message("other", "ignored")

    def pass_over(self, kind: str) -> None:
        self._metrics.count_message(kind, "duplicate")

    def _answer(
        self, kind: str, name: str, payload: bytes, take: Callable[[object], Reply | None]
    ) -> Reply | None:
        document, seq = None, self._journal.seq
        try:
            document = decode.parse_json(payload)
            return take(document)
        except Refusal as refused:
            refusal = refused
        except Exception as fault:
            # Once the state has changed, only a restart from the journal is safe.
            if isinstance(fault, ServiceError) or self._journal.seq != seq:
                raise
            refusal = _unjudged(name)
        reply = Reply.refusing(decode.reply_id(document, payload), name, refusal)
        log.warning("message rejected", topic=name, id=reply.id, error=reply.error)
        self._metrics.count_message(kind, "rejected")
        return reply


def _unjudged(name: str) -> Refusal:
    log.exception("a message could not be judged", topic=name)
    return Refusal("", "the agent could not judge this message; see its log")
