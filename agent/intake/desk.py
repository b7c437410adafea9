"""The way in: each message is routed by its topic, judged, counted and answered."""

import re
from typing import NamedTuple

import structlog

from agent.errors import InputError, ServiceError
from agent.intake.clock import Clock, Stamp
from agent.intake.events import admit_event, station_number
from agent.intake.gateway import GatewayIntake
from agent.intake.rate import RateLimit
from agent.intake.receipts import receipt_for
from agent.intake.requests import RequestJudge
from agent.messages import decode, inbound
from agent.messages.outbound import Reply, Status
from agent.observe.metrics import Metrics
from agent.planning.quotes import QuoteDesk
from agent.settings import Settings
from agent.store.journal import Journal

log = structlog.get_logger()

TOPIC_FILTERS = ("orders/+", "commands/+", "stations/+/events")
_TOPIC = re.compile(r"(?P<kind>order|command)s/[^/]*|stations/(?P<station>[^/]*)/events")


class Incoming(NamedTuple):
    """`arrived` is on the monotonic clock."""

    topic: str
    payload: bytes
    arrived: float


class Intake:
    def __init__(
        self, settings: Settings, journal: Journal, clock: Clock, quotes: QuoteDesk, metrics: Metrics
    ) -> None:
        self._settings, self._journal, self._clock = settings, journal, clock
        self._quotes, self._metrics = quotes, metrics
        self._root, self._zone = settings.topic_root, settings.tzinfo
        self._rate = RateLimit()
        self._gateways = GatewayIntake(settings, journal, clock, metrics, self._admit_event)

    def take(self, message: Incoming) -> Reply | None:
        """Append what the message adds to the journal, and return the reply that is owed now."""
        topic = message.topic.removeprefix(self._root)
        route = _TOPIC.fullmatch(topic) if message.topic.startswith(self._root) else None
        if route is None and self._gateways.take(message.topic, message.payload, message.arrived):
            return None
        if route is None or not message.payload:
            self._metrics.count_message("other", "ignored")
            return None
        kind, document, seq = route["kind"] or "event", None, self._journal.seq
        try:
            document = decode.parse_json(message.payload)
            if kind == "event":
                self._take_event(route["station"], document)
                return None
            return self._take_request(kind, topic, document, message)
        except InputError as refusal:
            error = str(refusal)
        except Exception as fault:
            # Once the state has changed, only a restart from the journal is safe.
            if isinstance(fault, ServiceError) or self._journal.seq != seq:
                raise
            log.exception("a message could not be judged", topic=topic)
            error = "the agent could not judge this message; see its log"
        reply_id = decode.reply_id(document, message.payload)
        log.warning("message rejected", topic=topic, id=reply_id, error=error)
        self._metrics.count_message(kind, "rejected")
        return Reply(id=reply_id, status="rejected", error=error, topic=topic)

    def _take_event(self, station_text: str, document: object) -> None:
        station = station_number(station_text, len(self._settings.stations))
        self._metrics.heard(station)
        self._admit_event(station, decode.validate(inbound.StationEvent, document, self._zone))

    def _admit_event(self, station: int, event: inbound.StationEvent) -> None:
        stamp = self._clock.stamp(event.time, from_station=True)
        state = self._journal.state
        stranger = event.block and event.block not in state.waiting and not state.tracker.find(event.block)
        admitted = admit_event(self._journal, self._clock, station, event, stamp)
        self._metrics.count_message("event", "accepted" if admitted else "duplicate")
        if admitted:
            log.debug("event accepted", station=station, what=event.event, block=event.block)
            self._flag_clock(stamp, event.time, station=station)
            if stranger:
                log.warning(
                    "unknown block on the line; using typical times", station=station, block=event.block
                )

    def _take_request(self, kind: str, topic: str, document: object, message: Incoming) -> Reply | None:
        if topic not in inbound.REQUEST_TOPICS:
            known = ", ".join(name for name in inbound.REQUEST_TOPICS if name.startswith(kind))
            raise InputError(f"topic: there is no {topic[:60]!r}; use one of {known}")
        request = decode.validate(inbound.REQUEST_TOPICS[topic], document, self._zone)
        reply = Reply(id=decode.reply_id(document, b""), status="accepted", topic=topic)
        stamp = self._clock.stamp(request.time)
        judge = RequestJudge(self._journal, self._settings, stamp.now)
        if isinstance(request, inbound.Quote):
            self._rate.spend(message.arrived)
            self._quotes.ask(reply, judge.ordered_blocks(request, urgent=True), message.arrived)
            self._metrics.count_message(kind, "accepted")
            return None

        receipt = receipt_for(topic, request)
        known_digest = self._journal.digest_of(receipt.key)
        status: Status = "duplicate"
        if known_digest is None:
            self._rate.spend(message.arrived)
            self._journal.append(stamp.record(judge.entry_for(request)), receipt)
            self._flag_clock(stamp, request.time, id=request.id)
            status = "accepted"
        elif known_digest != receipt.digest:
            raise InputError(f"id: {request.id!r} was already accepted with other content")
        log.info(f"{kind} {status}", topic=topic, id=request.id)
        self._metrics.count_message(kind, status)
        return reply.model_copy(update={"status": status})

    def _flag_clock(self, stamp: Stamp, claimed: float | None, **sender: object) -> None:
        if stamp.suspect and claimed is not None:
            self._metrics.suspect_times.inc()
            log.warning(
                "the sender's clock is wrong; using now",
                minutes_off=round((claimed - stamp.now) / 60),
                **sender,
            )
