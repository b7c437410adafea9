"""Wires the broker, the journal, the solver threads and HTTP around the engine, and runs its loop."""

import gc
import time
from collections import deque

import structlog
from prometheus_client import CollectorRegistry

from agent.engine import Engine
from agent.history.historian import Historian
from agent.intake.calls import Call
from agent.intake.topics import EVENTS_FILTER, TOPIC_FILTERS, Incoming
from agent.mqtt.host_link import HostLink
from agent.mqtt.inbox import Inbox
from agent.mqtt.link import BrokerLink
from agent.mqtt.silence import SilenceWatch
from agent.observe import systemd
from agent.observe.view import View
from agent.planning.worker import Worker
from agent.settings import Settings
from agent.store.database import Identity
from agent.store.journal import Journal
from agent.web.server import WebServer

log = structlog.get_logger()

STUCK_SECONDS = 45.0
_TICK_SECONDS = 0.2
_LEAST_SECONDS_BETWEEN_VIEWS = 0.05
_VIEW_SHARE = 0.1  # of the engine's time, however many blocks wait
# A large plan is some 100,000 tuples. At Python's usual 700, collections take 40% of its time.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class Service:
    """The running agent. It owns the threads, drives the engine from the main one, and reports health."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._inbox = Inbox()
        self._sessions: deque[bool] = deque()
        self._calls: deque[Call] = deque()
        self._searches = Worker("search", self._inbox.wake)
        self._quotes = Worker("quote", self._inbox.wake)
        wiring = settings.wiring()
        topics = [settings.topic_root + topic for topic in TOPIC_FILTERS] + wiring.filters
        self._link = BrokerLink(settings, topics, self._inbox.put, self._session_started)
        self._host = HostLink(settings, self._inbox.wake) if wiring.sparkplug else None
        self._links = [link for link in (self._host, self._link) if link]
        self._silence = SilenceWatch(
            wiring.filters if wiring.sources else [settings.topic_root + EVENTS_FILTER]
        )
        self._journal = Journal(settings.state_dir, Identity(settings.line, settings.stations))
        self._is_busy = False
        self.historian = Historian(settings, lambda: self._is_busy)
        self._web = WebServer(self)
        self._searches.start()
        self._quotes.start()
        self._engine = Engine(
            settings, self._journal, self._link, self._searches, self._quotes, sparkplug=self._host
        )
        self._engine.metrics.connected.set_function(lambda: self.connected)
        self._heartbeat = time.monotonic()
        self._next_view = self._next_notice = 0.0
        self._stopping = False

    @property
    def view(self) -> View:
        return self._engine.view

    @property
    def registry(self) -> CollectorRegistry:
        return self._engine.metrics.registry

    @property
    def connected(self) -> bool:
        return all(link.connected for link in self._links)

    def submit(self, call: Call) -> None:
        self._calls.append(call)
        self._inbox.wake()

    def health_faults(self) -> list[str]:
        stale = time.monotonic() - STUCK_SECONDS
        unwell = {
            "engine": self._heartbeat < stale,
            "broker": any(not link.running or link.heartbeat < stale for link in self._links),
            "search": self._searches.stuck,
            "quote": self._quotes.stuck,
            "http": not self._web.running,
        }
        return [f"the {thread} thread is dead or stuck" for thread, fault in unwell.items() if fault]

    def output_faults(self) -> list[str]:
        root = self.settings.topic_root
        return [f"cannot publish {root}{topic}: {cause}" for topic, cause in self._link.blocked.items()]

    def readiness_faults(self) -> list[str]:
        percent = max(self._searches.percent_compiled, self._quotes.percent_compiled)
        missing = {
            f"the solver is not compiled ({percent}% done)": not self._searches.compiled.is_set(),
            "not subscribed at the broker": not self.connected,
        }
        return [text for text, fault in missing.items() if fault]

    def run(self) -> None:
        """Serve until `stop`. If the store fails this raises, with its batch unacknowledged."""
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        for link in self._links:
            link.start()
        self._web.start()
        self.historian.start()
        state = self.view.message
        log.info(
            "started", line=state.line, http=self._web.url, version=state.version, waiting=len(state.waiting)
        )
        try:
            while not self._stopping:
                self._turn()
        finally:
            systemd.notify("STOPPING=1")
            self._is_busy = False
            self._engine.stop()
            for link in self._links:
                link.stop()
            self.historian.stop()
            self._journal.close()
        log.info("stopped")

    def stop(self) -> None:
        """Safe in a signal handler: it takes no lock, and the loop notices within a tick."""
        self._stopping = True

    def _session_started(self, resumed: bool) -> None:
        self._sessions.append(resumed)
        self._inbox.wake()

    def _turn(self) -> None:
        until_view = self._next_view - time.monotonic() if self._engine.view_is_stale else _TICK_SECONDS
        self._is_busy = False
        batch, dropped = self._inbox.take(
            min(_TICK_SECONDS, max(0.0, until_view), self._engine.seconds_to_rest)
        )
        self._is_busy = True
        while self._sessions:
            self._engine.metrics.connections.inc()
            self._engine.session_started(resumed=self._sessions.popleft())
        if dropped:
            self._engine.messages_dropped(dropped)
        messages = (
            Incoming(each.topic, each.payload, each.arrived, each.retained, each.also_queued)
            for each in batch
        )
        self._engine.process(messages, [self._calls.popleft() for _ in range(len(self._calls))])
        if batch:
            self._link.acknowledge(batch)
        self._silence.hear(each.topic for each in batch)

        now = self._heartbeat = time.monotonic()
        if now >= self._next_view and self._engine.view_is_stale:
            self._engine.refresh_view()
            self._next_view = now + max(_LEAST_SECONDS_BETWEEN_VIEWS, (time.monotonic() - now) / _VIEW_SHARE)
        if now >= self._next_notice:
            self._next_notice = now + 1
            self._engine.metrics.show_outputs(self._link.blocked, self._link.cut)
            self._notify_systemd()

    def _notify_systemd(self) -> None:
        """A missing broker does not hold up the unit's start: the agent is made to outlast one."""
        faults = self.health_faults() + self.output_faults() + self.readiness_faults()
        lines = [f"STATUS={'; '.join(faults) or 'ready'}"]
        lines += ["READY=1"] if self._searches.compiled.is_set() else []
        lines += [] if self.health_faults() else ["WATCHDOG=1"]
        systemd.notify("\n".join(lines))
