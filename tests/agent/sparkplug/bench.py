"""The engine as a Sparkplug host, and an edge node for it to talk to. Only `wait` lets time pass."""

from agent.engine import Engine
from agent.sparkplug.port import Arrival
from agent.store.database import Identity
from agent.store.journal import Journal
from tests.agent.sparkplug.wire import metric, payload, type_of, writes_in
from tests.support.messages import START, block
from tests.support.rig import Rig

TAGS = {"block": "S{n}/Block", "occupied": "S{n}/Occupied", "finished": "S{n}/Done"}
WRITES = {"block": "Next/Block", "hold": "Next/Hold", "version": "Next/Version"}
GATEWAY = {"preset": "sparkplug", "topics": "spBv1.0/yard/#", "tags": TAGS}
REBIRTH = "Node Control/Rebirth"


def ms(minute):
    return round((START + 60 * minute) * 1000)


def on(station, block_id, done=False):
    """The tags of a station that has this block, or none."""
    values = {"Block": block_id or "", "Occupied": bool(block_id), "Done": done}
    return {f"S{station}/{name}": value for name, value in values.items()}


class Port:
    connected = True

    def __init__(self):
        self.arrivals, self.sent, self.wills = [], [], []

    def take(self):
        arrivals, self.arrivals = self.arrivals, []
        return iter(arrivals)

    def send(self, command):
        self.sent.append(command)

    def leave_wills(self, commands):
        self.wills = list(commands)


class HostRig(Rig):
    def __init__(self, directory, blocks="ABCDEF", settings=(), **gateway):
        super().__init__(directory, **{"gateways": [GATEWAY | gateway], "drift": False} | dict(settings))
        if blocks:
            self.order_plan(*(block(name, [10] * len(self.settings.stations)) for name in blocks))

    def open(self):
        settings, self.port = self.settings, Port()
        self._standstill = self._standstill or 1000.0
        self.journal = Journal(settings.state_dir, Identity(settings.line, settings.stations))
        clocks = lambda: self.wall, self.monotonic
        self.engine = Engine(settings, self.journal, self, self.searches, self.quotes, *clocks, self.port)

    def hear(self, topic, data, retained=False):
        self.port.arrivals.append(Arrival(f"spBv1.0/{topic}", data, self.monotonic(), retained))
        self.engine.process([])

    def reconnect(self):
        self.port.arrivals.append(None)
        self.engine.process([])

    def wait(self, seconds):
        for _ in range(round(seconds * 2)):
            self.skip(0.5)
            self.engine.process([])

    def commands(self):
        """Those sent since the last call, as pairs of topic and metrics."""
        sent, self.port.sent = self.port.sent, []
        return [(each.topic, [write[:2] for write in writes_in(each.payload(0))]) for each in sent]

    def rebirths(self):
        return [topic for topic, metrics in self.commands() if metrics == [(REBIRTH, True)]]

    def count(self, outcome):
        return self.metric("messages_total", kind="gateway", outcome=outcome)

    @property
    def line(self):
        return "".join(each or "-" for each in self.occupants)

    @property
    def stale(self):
        return [station["number"] for station in self.state["stations"] if station["stale"]]

    @property
    def doubts(self):
        return [doubt["text"] for doubt in self.state["doubts"]]


class Edge:
    """A node whose metrics are those of one device. As the specification asks, data has only aliases."""

    def __init__(self, rig, values=(), *, node="edge", types=()):
        self.rig, self.node, self.types = rig, node, dict(types)
        stations = range(1, len(rig.settings.stations) + 1)
        self.values = {name: value for n in stations for name, value in on(n, None).items()} | dict(values)
        self.seq = self.bd_seq = self.minute = 0
        self.first_alias = 1

    def message(self, kind, metrics):
        """The next message, for the test to deliver or lose."""
        seq, self.seq = self.seq, (self.seq + 1) % 256
        topic = f"yard/{kind}/{self.node}" + ("/plc" if kind[0] == "D" else "")
        return topic, payload(metrics, seq, ms(self.minute))

    def send(self, kind, metrics):
        self.rig.hear(*self.message(kind, metrics))

    def encoded(self, values, *, named=False, **options):
        aliases = {name: alias for alias, name in enumerate(self.values, self.first_alias)}
        return [
            metric(
                name if named else None,
                value,
                self.types.get(name) or type_of(self.values[name]),
                alias=aliases[name],
                typed=named,
                **options,
            )
            for name, value in values.items()
        ]

    def be_born(self, *, settle=True, seq=0):
        self.seq = seq
        self.send("NBIRTH", [metric("bdSeq", self.bd_seq, "Int64"), metric(REBIRTH, False)])
        self.send("DBIRTH", self.encoded(self.values, named=True))
        self.rig.wait(1.5 if settle else 0)
        return self

    def die(self, bd_seq=None):
        will = metric("bdSeq", self.bd_seq if bd_seq is None else bd_seq, "Int64")
        self.rig.hear(f"yard/NDEATH/{self.node}", payload([will]))

    def lose_the_plc(self):
        self.send("DDATA", self.encoded(dict.fromkeys(self.values), quality=0))
        self.rig.wait(5)

    def change(self, values, minutes=10):
        """Ten minutes on, set these values. Return the message that reports those which changed."""
        self.minute += minutes
        changed = {name: value for name, value in values.items() if self.values[name] != value}
        self.values |= changed
        return self.message("DDATA", self.encoded(changed))

    def report(self, values, minutes=10):
        self.rig.hear(*self.change(values, minutes))

    def forward(self, *history):
        """Send pairs of minute and values as stored history, in one message."""
        self.send(
            "DDATA", [m for at, values in history for m in self.encoded(values, time=ms(at), historical=True)]
        )
