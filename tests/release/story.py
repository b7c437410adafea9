"""A synthetic history of a line of four stations, told to a running agent as its plant and planners would."""

import time
from datetime import UTC, datetime

from tests.support.messages import START

STATIONS = 4
GATEWAY = {
    "preset": "kepware",
    "topics": ["plc"],
    "tags": {"block": "id{n}", "state": "state{n}"},
    "codes": {"empty": 0, "occupied": 1, "finished": 2, "fault": 9},
}


def iso(instant):
    return datetime.fromtimestamp(instant, UTC).isoformat()


def tag_message(instant, **values):
    return {"values": [{"id": tag, "v": value, "t": round(instant * 1000)} for tag, value in values.items()]}


class Plant:
    """Its clock, `now`, is the wall's or moves a minute with each message. It keeps what it has sent."""

    def __init__(self, probe, wall_clock):
        self.probe, self._wall_clock = probe, wall_clock
        self.now = time.time() if wall_clock else START
        self.requests, self.outage_reports, self.checkpoints = [], [], {}

    def tick(self):
        if self._wall_clock:
            time.sleep(0.02)
        self.now = round(time.time(), 3) if self._wall_clock else self.now + 60
        return iso(self.now)

    def request(self, topic, **fields):
        payload = {"id": f"q{len(self.requests) + 1}", "time": self.tick(), **fields}
        reply = self.probe.request(topic, payload)
        assert reply["status"] == "accepted", (payload, reply)
        self.requests.append((topic, payload))

    def block(self, name, number=0, **fields):
        likely = [10 + (number * step + step) % 9 for step in (2, 4, 5, 7)]
        due = [None, None, iso(self.now + 3600 + 900 * number), iso(self.now + 9000 + 900 * number)]
        return {"id": name, "times": [[each - 2, each, each + 4] for each in likely], "due": due, **fields}

    def order(self, *names):
        blocks = [self.block(name, number) for number, name in enumerate(names)]
        self.request("orders/plan", blocks=blocks, keep_order=True)

    def sync(self, *occupants, **fields):
        self.request("commands/sync", stations=[*occupants, *[None] * STATIONS][:STATIONS], **fields)

    def event(self, station, event, block=None, time=None, **fields):
        time = time or self.tick()
        self.probe.event(station, event, block, time, **fields)
        if event in ("down", "up"):
            self.outage_reports.append((station, {"event": event, "time": time, **fields}))

    def enter(self, block, *stations):
        for station in stations:
            self.event(station, "entered", block)

    def build(self, block):
        for station in range(1, STATIONS + 1):
            for event in ("entered", "finished", "left"):
                self.event(station, event, block)

    def tags(self, **values):
        self.tick()
        self.probe.publish("plc", tag_message(self.now, **values), absolute=True)

    def settle(self):
        """Return the state, once the agent has taken all messages and had time to publish a plan."""
        self.probe.request("commands/cancel", {"id": "barrier", "block": "in no order"})
        time.sleep(0.6)
        return self.probe.latest("state")

    def checkpoint(self, name):
        self.settle()
        self.checkpoints[name] = iso(time.time() if self._wall_clock else self.now + 1)

    def clear(self):
        self.sync()
        for block in self.settle()["waiting"]:
            self.request("commands/cancel", block=block)


def ordinary_work(plant, lots):
    for lot in range(lots):
        names = [f"H{lot}-{number}" for number in range(10)]
        plant.order(*names)
        for name in names:
            plant.build(name)
        if lot in (0, lots - 1):
            plant.checkpoint(f"lot {lot} built")


def slow_clock_after_a_sync(plant):
    plant.order("S1", "S2", "S3")
    plant.sync()
    plant.event(1, "entered", "S1", iso(plant.now - 1))
    plant.enter("S1", 2)
    plant.event(1, "entered", "S2", "2010-01-01T00:00:05Z")
    plant.event(2, "entered", "S3", "1970-01-01T00:00:05Z")


def failed_reads(plant):
    plant.order("N1", "N2", "N3")
    plant.enter("NOREAD", 1)
    plant.enter("N1", 2, 3, 4)
    plant.event(4, "left", "N1")
    plant.enter("N2", 1)
    plant.enter("NOREAD", 2)


def misreads(plant):
    plant.order("M1", "M2", "007", "M4-A", "M6")
    plant.enter("M1", 1, 2)
    plant.enter("M6", 3)
    plant.enter("M1", 4)
    plant.enter("7", 1, 2)
    plant.enter("m4-a", 1)


def lifted_off_and_reworked(plant):
    plant.order("L1", "L2", "L3", "L4")
    plant.build("L1")
    plant.enter("L2", 1, 2)
    plant.enter("L3", 1, 2, 3, 4)
    plant.enter("L1", 1)
    plant.enter("L3", 3)


def sync_without_the_leader(plant):
    plant.order("Y1", "Y2", "Y3")
    plant.enter("Y1", 1, 2)
    plant.enter("Y2", 1)
    plant.sync("Y2", finished=["Y2"])


def corrected_and_blinking_tags(plant):
    plant.order("T1", "T6", "T4")
    plant.tags(id1="T1", state1=1)
    plant.tags(id1="", state1=0, id2="T1", state2=1)
    plant.tags(id1="T6", state1=1)
    plant.tags(id1="T4")
    plant.tags(id1="", state1=0, id2="", state2=0)
    plant.tags(id1="T4", state1=1, id2="T1", state2=1)
    plant.tags(id1="", state1=0, id2="", state2=0)


def repeated_down(plant):
    plant.order("D1", "D2")
    plant.enter("D1", 1, 2)
    for _ in range(35):
        plant.event(2, "down", repair=100)


def every_command(plant):
    plant.event(2, "up")
    plant.request("orders/plan", blocks=[plant.block(f"C{number}", number) for number in range(5)])
    for command, fields in (
        ("pin", {"block": "C3", "position": 1}),
        ("unpin", {"block": "C3"}),
        ("update", {"block": "C2", "urgent": True, "release": iso(plant.now + 7200)}),
        ("reschedule", {}),
        ("choose", {"alternative": "fastest"}),
    ):
        plant.settle()
        plant.request(f"commands/{command}", **fields)


MISHAPS = (
    slow_clock_after_a_sync,
    failed_reads,
    misreads,
    lifted_off_and_reworked,
    sync_without_the_leader,
    corrected_and_blinking_tags,
    repeated_down,
    every_command,
)


def mishaps(plant):
    for scene in MISHAPS:
        scene(plant)
        plant.checkpoint(scene.__name__.replace("_", " "))
        plant.clear()


def busy_line(plant):
    """End with P2 on station 1, known by its tags, an unknown block ahead of it, and an urgent order held."""
    plant.order("P1", "P2", "P3", "P4", "P5", "P6", "P7")
    plant.sync(None, None, "STRANGER", "P1")
    plant.request("commands/pin", block="P5", position=4)
    plant.request("commands/update", block="P4", after=["P6"])
    plant.request("commands/update", block="P7", release=iso(plant.now + 6 * 3600))
    plant.settle()
    plant.tags(id1="P2", state1=1)
    plant.request("orders/urgent", blocks=[plant.block("U1"), plant.block("U2", 1, after=["U1"])])
    plant.checkpoint("urgent order held")


def breakdown(plant):
    plant.event(3, "down", repair=[30, 45, 90])
    plant.event(4, "finished", "P1")
    plant.settle()
