"""Who says which block goes next."""

import json
from dataclasses import replace
from datetime import UTC

from agent.calendar import Calendar, CalendarSettings, Timebase
from agent.intake.topics import Incoming
from agent.messages.instants import format_instant, parse_instant
from agent.simulator.case import STATIONS
from tests.benchmarks.closed_loop.month import CALENDAR
from tests.support.messages import START
from tests.support.rig import Rig


class Foreman:
    """Keeps the first plan, and puts urgent blocks first (by their wanted-by date) or last."""

    plans = 1

    def __init__(self, urgent_first):
        self._urgent_first, self._queue = urgent_first, []

    def order(self, blocks, minute):
        self._queue += blocks
        if self._urgent_first:
            self._queue.sort(key=lambda block: (0, block.due.wanted_by) if block.urgent else (1, 0))

    def report(self, station, event, minute, **fields):
        pass

    def next_block(self):
        return self._queue.pop(0).id if self._queue else None

    def close(self):
        pass


class Agent:
    """The real engine with its journal and calendar, fed the messages that MQTT would bring.

    It is limited by evaluations and its monotonic clock stands still, so the machine's load changes nothing.
    """

    def __init__(self, directory, **settings):
        self._rig = Rig(
            directory, stations=STATIONS, calendar=CALENDAR, time_limit=3600, **settings
        ).stop_clock()
        self._timebase = Timebase(START, Calendar(CalendarSettings(**CALENDAR), UTC))
        self._plans_before, self._events = 0, []
        self.is_watched = True
        """Without it the state is not renewed, so there is no drift. That makes a month of history quick."""
        self.forecasts = []
        """Each block of `state.forecast`, as it stood before each load and at each breakdown."""
        self.close = self._rig.close

    def begin_month(self, minute, **settings):
        """Restart with these settings. From now on minutes count from this one."""
        self._deliver_events()
        self._rig.settings = self._rig.settings.model_copy(update=settings)
        self._rig.restart()
        self._timebase = replace(self._timebase, origin=self._timebase.instant(minute, starting=True))
        self._plans_before, self.is_watched = self._rig.next["version"], True

    def minute_of(self, instant):
        return self._timebase.minutes(parse_instant(instant))

    def _instant(self, minute):
        return format_instant(self._timebase.instant(minute))

    def order(self, blocks, minute):
        spelt = [
            {"id": each.id, "times": each.times, "due": [*map(self._instant, each.due)]} for each in blocks
        ]
        self._deliver_events()
        topic = "orders/urgent" if blocks[0].urgent else "orders/plan"
        self._rig.accept(topic, blocks=spelt, keep_order=True, time=self._instant(minute))

    def report(self, station, event, minute, **fields):
        payload = json.dumps({"event": event, "time": self._instant(minute), **fields}).encode()
        self._events.append((f"{self._rig.settings.topic_root}stations/{station}/events", payload))
        if event in ("down", "up") or station == 1:
            self._deliver_events()
        if self.is_watched and (event == "down" or (station, event) == (1, "finished")):
            self._rig.settle()
            self.forecasts += self._rig.engine.view.message.forecast

    def _deliver_events(self):
        """The events of the later stations start no search, so they wait for the next batch."""
        replies = len(self._rig.published["replies"])
        self._rig.engine.process([Incoming(*event, self._rig.monotonic()) for event in self._events])
        assert len(self._rig.published["replies"]) == replies, "an event was refused"
        self._events.clear()

    def next_block(self):
        upcoming = self._rig.next
        assert not upcoming["hold"]
        return upcoming["block"]

    @property
    def plans(self):
        assert not self._rig.metric("fallback_plans_total")
        return self._rig.next["version"] - self._plans_before
