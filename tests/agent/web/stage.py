"""The web app in front of a rig, and synthetic lines to show on it."""

import random
import threading
from contextlib import contextmanager

from werkzeug.serving import WSGIRequestHandler, make_server

from agent.calendar import Timebase
from agent.history.historian import Historian
from agent.messages.instants import format_instant
from agent.simulator.case import order_blocks, sampled_durations, synthetic_case
from agent.simulator.plant import Plant
from agent.web.app import create_app
from tests.support.messages import START


class RigSource:
    def __init__(self, rig):
        self.rig, self.settings = rig, rig.settings
        self.connected, self.faults = True, []
        self.historian = Historian(rig.settings, wall=lambda: rig.wall)

    @property
    def view(self):
        return self.rig.engine.view

    @property
    def registry(self):
        return self.rig.engine.metrics.registry

    def submit(self, call):
        self.rig.engine.process([], [call])

    def health_faults(self):
        return self.faults

    def output_faults(self):
        return []

    def readiness_faults(self):
        return [] if self.connected else ["not subscribed at the broker"]


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


@contextmanager
def serving(source):
    server = make_server("127.0.0.1", 0, create_app(source), threaded=True, request_handler=_Quiet)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}/"
    finally:
        server.shutdown()
        server.server_close()


def play_synthetic_case(rig, blocks, until=3200):
    """Work a seven-station line for so many working minutes. The last four blocks come as an urgent order."""
    chance, plant = random.Random(2019), Plant(7)
    case = synthetic_case(chance, planned=blocks - 4)
    durations = {block.id: sampled_durations(block.times, chance) for block in case.planned + case.urgent}
    timebase = Timebase(START, rig.engine.view.situation.timebase.calendar)

    def now():
        return format_instant(timebase.instant(plant.minute))

    def order(kind, ordered, **fields):
        payload = [
            spelt | {"due": [format_instant(timebase.instant(corner)) for corner in block.due]}
            for block, spelt in zip(ordered, order_blocks(ordered, START), strict=True)
        ]
        rig.accept(f"orders/{kind}", blocks=payload, time=now(), **fields)

    def work_until(minute):
        while plant.minute < minute:
            block = rig.next["block"]
            happenings = [plant.load(block, durations[block])] if plant.can_load and block else []
            for each in happenings + plant.run_to(min(plant.next_finish(), minute)):
                time = format_instant(timebase.instant(each.minute))
                rig.event(each.station, each.event, each.block, time=time)

    order("plan", case.planned, keep_order=True)
    work_until(case.urgent_at)
    order("urgent", case.urgent)
    work_until(until)
    rig.engine.refresh_view()
