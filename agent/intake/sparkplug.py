"""The Sparkplug host at work: its events go into the journal, and `next` goes out to the PLC."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import structlog

from agent.gateway.translation import Translation
from agent.intake.clock import Clock
from agent.intake.gateway import GatewayIntake, now_by
from agent.line.entries import GapFound
from agent.line.state import LineState
from agent.messages.outbound import NextMessage
from agent.observe.gateway_faults import GatewayFault
from agent.observe.metrics import Metrics
from agent.settings import Settings
from agent.sparkplug.host import Host, Moment
from agent.sparkplug.port import Arrival, Port
from agent.sparkplug.protocol.commands import Command, rebirth_request
from agent.sparkplug.recovery.bridge import Bridge, Events, Line, Sight

log = structlog.get_logger()

_RECOVERY = "Sparkplug"  # in place of a topic, for what several messages come to


class SparkplugIntake:
    """The engine calls `read` before it plans, and `announce` once all is on disk."""

    def __init__(
        self,
        settings: Settings,
        state: LineState,
        gateways: GatewayIntake,
        clock: Clock,
        metrics: Metrics,
        port: Port,
        monotonic: Callable[[], float],
    ) -> None:
        self._state, self._gateways = state, gateways
        self._clock, self._metrics, self._port, self._monotonic = clock, metrics, port, monotonic
        self._last_station, self._no_reads = len(settings.stations), settings.no_read_words
        self._host = Host(settings.wiring(), gateways.memory)
        self._bridge = Bridge(settings.wiring(), self._last_station, settings.buffers)
        self._wills: dict[int, Command] = {}
        self.faults: tuple[GatewayFault, ...] = ()
        self._host.start_over(self._moment(monotonic()))

    def read(self) -> Iterator[float]:
        """Take what has come, and give the time of arrival after each message that moved the line."""
        gaps = self._host.gaps
        for arrival in self._port.take():
            if arrival is None:
                self._host.start_over(self._moment(self._monotonic()))
            elif self._take(arrival):
                yield arrival.arrived
        now = self._monotonic()
        result = self._host.expire(self._moment(now))
        self._settle(result, _RECOVERY, now)
        self._metrics.sequence_gaps.inc(self._host.gaps - gaps)
        if result.events:
            yield now

    def announce(self, upcoming: NextMessage) -> None:
        now = self._monotonic()
        for number, writer in enumerate(self._host.writers):
            for command in writer.advance(upcoming, now, is_sure=not self._host.timeline.is_recovering):
                self._port.send(command)
                self._metrics.writes.inc()
            for origin in writer.take_unanswered(now):
                self._host.network.node(origin).rebirths.want("a write has not come back", now)
            if will := writer.stop_command(aliases=False):  # a birth may change them before it is sent
                self._wills[number] = will
        self._port.leave_wills(list(self._wills.values()))
        for node, reason in self._host.rebirths_due(now) if self._port.connected else ():
            log.info("asking for a rebirth", node="/".join(node.ids), because=reason)
            self._port.send(rebirth_request(node))
            self._metrics.rebirth_requests.inc()
        self._note_faults(now)

    def stop(self) -> None:
        """The wills follow, but a node that goes by aliases alone cannot read those."""
        for writer in self._host.writers:
            if (command := writer.stop_command()) and command not in self._wills.values():
                self._port.send(command)

    def _moment(self, monotonic: float) -> Moment:
        return Moment(now_by(self._clock), monotonic)

    def _take(self, arrival: Arrival) -> bool:
        topic, at = arrival.topic, self._moment(arrival.arrived)
        try:
            result = self._host.take(topic, arrival.payload, at, retained=arrival.retained)
        except Exception:
            # The journal has not changed yet, and births will restore what the host knew.
            log.exception("a gateway message could not be judged", topic=topic)
            self._host.start_over(at)
            self._metrics.count_message("gateway", "rejected")
            return False
        if result is None:
            return False
        was_played = self._settle(result, topic, arrival.arrived)
        is_kept = result.heard and not was_played and result.outcome != "rejected"
        self._metrics.count_message("gateway", "accepted" if is_kept else result.outcome)
        return bool(result.events)

    def _settle(self, result: Translation, topic: str, now: float) -> bool:
        """Add what the timeline has to play, and record it all. Say whether nothing is left waiting."""
        played = self._host.timeline.play(self._gateways.memory, now)
        result.add(played or Translation())
        self._record(result)
        # Of what happens to whole messages, the routine is left to the log of rebirths.
        worrying = (each for each in result.remarks if each.tag or each.verdict == "unreadable")
        self._gateways.warn(topic, worrying, now)
        return played is not None

    def _record(self, result: Translation) -> None:
        events = result.events
        self._gateways.record(replace(result, events=[]))
        end_of_gap = next((index for index, (_, event) in enumerate(events) if event.after_gap), len(events))
        self._admit(events[:end_of_gap])
        if coming := events[end_of_gap:]:
            self._cross_gap(coming)

    def _cross_gap(self, coming: Events) -> None:
        # What an earlier birth made the agent presume is taken back first, so that the line is as it was.
        for station, event in coming:
            self._gateways.record(Translation(self._bridge.withdrawals(station, event)))
        blocks = {each.passage.block.id: each.station for each in self._state.tracker.positions()}
        line = Line(blocks, list(self._state.waiting), self._as_ordered, self._is_unknown)
        timeline = self._host.timeline
        watched = timeline.stations - self._host.staleness.unsure_stations
        sight = Sight(watched, timeline.silences.shared_with(self._last_station))
        crossing = self._bridge.cross(line, coming, sight, self._gateways.memory)
        self._gateways.record(Translation(crossing.events))
        if crossing.last_loaded and crossing.skipped:
            self._gateways.append(GapFound(crossing.last_loaded, crossing.skipped))

    def _admit(self, events: Events) -> None:
        for station, event in events:
            self._gateways.record(Translation([*self._bridge.withdrawals(station, event), (station, event)]))

    def _as_ordered(self, read: str) -> str:
        means = self._state.tracker.meanings_of(read, self._state.waiting)
        return means[0] if len(means) == 1 else read

    def _is_unknown(self, read: str) -> bool:
        tracker = self._state.tracker
        means = tracker.meanings_of(read, self._state.waiting, self._no_reads)
        return means == (read,) and tracker.find(read) is None

    def _note_faults(self, now: float) -> None:
        found = [
            GatewayFault("stale", each.text, self._clock.now() - (now - each.since), each.stations)
            for each in self._host.staleness.troubles(now)
        ]
        for fault in (writer.fault for writer in self._host.writers if writer.fault):
            text = f"The PLC does not have the next block: {fault.reason}."
            found.append(GatewayFault("not_written", text, self._clock.now(), block=fault.block))
        known = {each.text: each for each in self.faults}
        self.faults = tuple(known.get(each.text, each) for each in found)
        for text in known.keys() - {each.text for each in found}:
            log.info("a doubt has ended", doubt=text)
