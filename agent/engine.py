"""The order of things: judge, journal, replan, commit, and only then publish. One thread drives it."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import structlog

from agent.intake.calls import Call, Callers
from agent.intake.clock import Clock
from agent.intake.intake import Intake
from agent.intake.setup import changed_settings
from agent.intake.sparkplug import SparkplugIntake
from agent.intake.topics import Incoming, route
from agent.intake.watchdog import Watchdog
from agent.line.entries import Entry, MessagesDropped, SessionStarted
from agent.messages.outbound import NextMessage, Reply
from agent.observe.gateway_faults import GatewayFault
from agent.observe.metrics import Metrics
from agent.observe.view import LastChange, View, build_view
from agent.planning.quotes import Quoter
from agent.planning.replanner import Replanner
from agent.planning.situation import Situation, capture
from agent.planning.trigger import is_due
from agent.planning.worker import Runner
from agent.settings import Settings
from agent.sparkplug.port import Port
from agent.store.journal import Journal

log = structlog.get_logger()

# With no news the forecast still ages on the wall clock.
_VIEW_LIFETIME = 30.0
_ENDS_A_BURST = ("orders/urgent", "commands/")


class Outlet(Protocol):
    """Where messages go out. Topics are below the line's root."""

    def retain(self, topic: str, payload: str) -> None: ...

    def send(self, topic: str, payload: str) -> None: ...


class Engine:
    """The agent without its threads and sockets: messages in, and the journal and publications out.

    Nothing leaves through the outlet until what it follows from is on disk.
    """

    view: View

    def __init__(
        self,
        settings: Settings,
        journal: Journal,
        outlet: Outlet,
        searches: Runner,
        quotes: Runner,
        wall: Callable[[], float] = time.time,
        monotonic: Callable[[], float] = time.monotonic,
        sparkplug: Port | None = None,
    ) -> None:
        self._settings, self._journal, self._state, self._outlet = settings, journal, journal.state, outlet
        self._calendar = settings.working_calendar()
        self._clock = Clock(settings, self._state, wall)
        self.metrics = Metrics(settings, self._clock.now)
        self._quotes = Quoter(settings, self._capture, quotes)
        self._intake = Intake(settings, journal, self._clock, self._quotes, self.metrics)
        self._callers = Callers(self._intake, self._quotes)
        self._replanner = Replanner(
            settings, self._state, self._capture, self._record, searches, self.metrics, monotonic
        )
        self._sparkplug = sparkplug and SparkplugIntake(
            settings, self._state, self._intake.gateways, self._clock, self.metrics, sparkplug, monotonic
        )
        self._plans: list[str] = [self._state.plan_payload] if self._state.plan_payload else []
        self._retained: dict[str, str] = {}
        self._watchdog = Watchdog(self._state, self._calendar, self._clock, self._record)
        for entry in changed_settings(self._state, settings):
            self._record(entry)
        self.process([])
        self.refresh_view()

    def process(self, messages: Iterable[Incoming], calls: Sequence[Call] = ()) -> None:
        """Take a batch, which may be empty. On return all of it is on disk and may be acknowledged."""
        batch, replies = list(messages), []
        if (batch or calls) and self._replanner.finish_if_pressed():
            self._commit_and_publish([])
        for message in batch:
            if message.topic.removeprefix(self._settings.topic_root).startswith(_ENDS_A_BURST):
                self._replanner.end_burst()
            if reply := route(self._intake, self._settings.topic_root, message):
                replies.append(reply)
            self._replanner.notice(message.arrived)
        for arrived in self._sparkplug.read() if self._sparkplug else ():
            self._replanner.notice(arrived)
        for call in calls:
            if call.name.startswith(_ENDS_A_BURST):
                self._replanner.end_burst()
            self._callers.take(call)
            self._replanner.notice(call.arrived)
        self._watchdog.look()
        self._replanner.advance()
        replies += self._callers.keep_own(self._quotes.advance(give_way=is_due(self._state)))
        self._commit_and_publish(replies)

    @property
    def seconds_to_rest(self) -> float:
        """How soon `process` must be called again, even if there is no news."""
        return self._replanner.seconds_to_rest

    @property
    def view_is_stale(self) -> bool:
        """While the line waits for a plan to be finished, a new view would only take time from it."""
        if self._replanner.finishing and self.view.message.version == self._state.version:
            return False
        aged = self._clock.now() - self.view.situation.timebase.origin
        has_news = (
            self._viewed_seq != self._journal.seq or self.view.message.searching != self._replanner.searching
        )
        return has_news or self._viewed_faults != self._gateway_faults or abs(aged) > _VIEW_LIFETIME

    def refresh_view(self) -> None:
        """Forecast anew, look out for drift, and publish the state. Call it only after `process`."""
        situation = self._capture()
        self._replanner.watch_drift(situation)  # first, so that the state which shows a slip shows its search
        change = self._intake.recent.newest
        self.view = build_view(
            self._state,
            situation,
            self._settings.line,
            self._settings.stations,
            self._settings,
            searching=self._replanner.searching,
            last_change=change and LastChange(change.pending, change.sender),
            faults=self._gateway_faults,
        )
        self._viewed_seq: int = self._journal.seq
        self._viewed_faults: tuple[GatewayFault, ...] = self._gateway_faults
        self.metrics.show(self.view)
        self._watchdog.log_new(self.view.message.doubts)
        self._retain_if_changed("state", self.view.message.model_dump_json())

    def session_started(self, *, resumed: bool) -> None:
        if resumed and self._state.has_had_session:
            return
        if self._state.has_had_session:
            log.warning(
                "the broker lost our session, so there is a possible gap; check the line and send sync"
            )
        self._record(SessionStarted())

    def messages_dropped(self, count: int) -> None:
        log.warning("the inbox overflowed with QoS 0 messages, so there is a possible gap", dropped=count)
        self._record(MessagesDropped(count))

    def stop(self) -> None:
        self._replanner.stop()
        if self._sparkplug:
            self._sparkplug.stop()

    @property
    def _gateway_faults(self) -> tuple[GatewayFault, ...]:
        return self._sparkplug.faults if self._sparkplug else ()

    def _commit_and_publish(self, replies: Iterable[Reply]) -> None:
        self._journal.commit()
        for payload in self._plans:
            self._outlet.retain("plan", payload)
        self._plans.clear()
        self._announce(self._state.next_message(self._clock.now()))
        self.metrics.plans_published()
        for reply in replies:
            self._outlet.send("replies", reply.model_dump_json(exclude=reply.absent))
        self._callers.answer()

    def _capture(self) -> Situation:
        return capture(self._state, self._settings, self._calendar, self._clock.now())

    def _record(self, entry: Entry) -> None:
        before = self._state.plan_payload
        self._journal.append(self._clock.stamp().record(entry))
        if self._state.plan_payload is not None and self._state.plan_payload is not before:
            self._plans.append(self._state.plan_payload)

    def _announce(self, upcoming: NextMessage) -> None:
        self._retain_if_changed("next", upcoming.model_dump_json())
        if self._sparkplug:
            self._sparkplug.announce(upcoming)
        if self._settings.bare_next:
            values = [("version", str(upcoming.version)), ("block", upcoming.block or "")]
            # A PLC reads these one by one, so a stop goes on before the block changes and comes off after.
            values.insert(2 if upcoming.ready else 0, ("ready", str(upcoming.ready).lower()))
            values.insert(0 if upcoming.hold else 3, ("hold", str(upcoming.hold).lower()))
            for name, value in values:
                self._retain_if_changed(f"next/{name}", value)

    def _retain_if_changed(self, topic: str, payload: str) -> None:
        if self._retained.get(topic) != payload:
            self._retained[topic] = payload
            self._outlet.retain(topic, payload)
