"""Each gateway as its documentation describes it, reporting three stations with the example mappings."""

import json
import tomllib
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.support.messages import START

DOCS = Path(__file__).parents[3] / "docs"
SIEMENS_DATA = "ie/d/j/simatic/v1/s7c1/dp/r/Plc/default"
SIEMENS_METADATA = "ie/m/j/simatic/v1/s7c1/dp"
_SIEMENS_TAGS = ("BlockId", "Occupied", "Done", "Fault")

# Block 2 waits for block 1, and station 1 breaks down twice. The second time it stays down.
STORY = [
    (0, 1, "entered", "1"),
    (9, 1, "finished", "1"),
    (10, 1, "left", "1"),
    (10, 2, "entered", "1"),
    (11, 1, "entered", "2"),
    (13, 1, "down", None),
    (16, 1, "up", None),
    (20, 1, "finished", "2"),
    (24, 2, "finished", "1"),
    (25, 2, "left", "1"),
    (25, 3, "entered", "1"),
    (25, 1, "left", "2"),
    (25, 2, "entered", "2"),
    (26, 1, "entered", "007"),
    (34, 3, "finished", "1"),
    (35, 3, "left", "1"),
    (36, 2, "finished", "2"),
    (37, 1, "down", None),
]
BLOCKS = ("1", "2", "007", "4")


def example_path(name):
    return DOCS / "examples" / f"gateway-{name}.toml"


def example(name):
    return tomllib.loads(example_path(name).read_text())


class Tags(NamedTuple):
    """A station in the PLC. The id of a block that has left stays until the next one comes."""

    block: str = ""
    occupied: bool = False
    finished: bool = False
    fault: bool = False

    def after(self, event, block):
        changes = {
            "entered": {"block": block, "occupied": True},
            "finished": {"finished": True},
            "left": {"occupied": False, "finished": False},
            "down": {"fault": True},
            "up": {"fault": False},
        }
        return self._replace(**changes[event])

    def code(self, empty, occupied, finished, fault=None):
        if self.fault and fault is not None:
            return fault
        return finished if self.finished else occupied if self.occupied else empty

    @property
    def number(self):
        """The id as a PLC with an integer tag would send it, where it can."""
        return self.block if self.block.startswith("0") else int(self.block or 0)


def kepware(n, tags, ms):
    values = {"BlockId": tags.number, "State": tags.code(0, 1, 3, 9)}
    items = [{"id": f"Panel.PLC.Station{n}.{name}", "v": v, "q": True, "t": ms} for name, v in values.items()]
    return [("iotgateway", {"timestamp": ms + 400, "values": items})]


def siemens_metadata(first_id=100, version=1):
    definitions = [
        {"name": f"St{n}_{name}", "id": str(first_id + 4 * n + index), "dataType": "String"}
        for n in (1, 2, 3)
        for index, name in enumerate(_SIEMENS_TAGS)
    ]
    points = [{"name": "default", "topic": SIEMENS_DATA, "dataPointDefinitions": definitions}]
    return SIEMENS_METADATA, {"hashVersion": version, "connections": [{"name": "Plc", "dataPoints": points}]}


def siemens(n, tags, ms, first_id=100, version=1):
    stamp = datetime.fromtimestamp(ms / 1000, UTC).strftime("%Y-%m-%dT%H:%M:%S.%f0Z")
    items = [
        {"id": str(first_id + 4 * n + index), "val": value, "ts": stamp, "qc": 3}
        for index, value in enumerate(tags)
    ]
    return [(SIEMENS_DATA, {"seq": 1, "mdHashVer": version, "vals": items})]


def siemens_records(n, tags, ms):
    [(topic, payload)] = siemens(n, tags, ms)
    items = payload.pop("vals")
    stamp, *_ = [item.pop("ts") for item in items]
    return [(topic, payload | {"records": [{"rseq": 1, "ts": stamp, "vals": items}]})]


def neuron_values(n, tags, ms):
    values = {"block": tags.number, "state": tags.code(0, 1, 2, 3)}
    head = {"timestamp": ms, "node": "panel", "group": f"station{n}"}
    return [(f"/neuron/panel/station{n}", head | {"values": values, "errors": {"current": 3002}})]


def neuron_tags(n, tags, ms):
    [(topic, payload)] = neuron_values(n, tags, ms)
    items = [{"name": name, "value": value} for name, value in payload.pop("values").items()]
    del payload["errors"]
    return [(topic, payload | {"tags": [*items, {"name": "current", "error": 3002}]})]


def beckhoff(n, tags, ms):
    stamp = datetime.fromtimestamp(ms / 1000, ZoneInfo("Asia/Seoul")).strftime("%Y-%m-%dT%H:%M:%S.%f")[:-3]
    values = {"sBlock": tags.block, "eState": tags.code("Idle", "Busy", "Done"), "bError": tags.fault}
    payload = {"Timestamp": stamp, "GroupName": "PanelLine", "Values": {f"Station{n}": values}}
    return [("yard/PanelLine/TcIotCommunicator/Json/Tx/Data", json.dumps(payload).encode() + b"\0\0")]


def umh(n, tags, ms):
    return [
        (f"umh/v1/yard/panel/station_{n}/_raw/{name}", {"value": value, "timestamp_ms": ms})
        for name, value in reversed(tags._asdict().items())
    ]


def umh_classic(n, tags, ms):
    return [(f"umh/v1/yard/panel/station_{n}/_raw", {"timestamp_ms": ms, **tags._asdict()})]


def umh_classic_by_topic(n, tags, ms):
    return [
        (topic, {"timestamp_ms": ms, topic.rpartition("/")[2]: payload["value"]})
        for topic, payload in umh(n, tags, ms)
    ]


def node_red_flat(n, tags, ms):
    state = tags.code("empty", "running", "done", "fault")
    return [(f"yard/panel/{n}", {"block": tags.number, "state": state})]


def node_red_bare(n, tags, ms):
    [(topic, values)] = node_red_flat(n, tags, ms)
    return [(f"{topic}/{name}", str(value).encode()) for name, value in values.items()]


def custom(n, tags, ms):
    values = {"ID": tags.block, "STEP": tags.code(10, 20, 30, 99)}
    points = [{"key": f"S{n}_{name}", "data": {"value": v, "status": "Good"}} for name, v in values.items()]
    return [("scada/panel", {"sent": ms, "body": {"points": points}})]


class Sender(NamedTuple):
    example: str
    report: object
    timed: bool = True

    def messages(self):
        """The story, with each message sent twice."""
        stations = dict.fromkeys((1, 2, 3), Tags())
        sent = [siemens_metadata()] if self.example == "siemens" else []
        for minute, n, event, block in STORY:
            stations[n] = stations[n].after(event, block)
            sent += 2 * self.report(n, stations[n], int(START + 60 * minute) * 1000)
        return sent


SENDERS = {
    "kepware": Sender("kepware", kepware),
    "siemens": Sender("siemens", siemens),
    "siemens records": Sender("siemens", siemens_records),
    "neuron values": Sender("neuron", neuron_values),
    "neuron tags": Sender("neuron", neuron_tags),
    "beckhoff": Sender("beckhoff", beckhoff),
    "umh": Sender("umh", umh),
    "umh classic": Sender("umh", umh_classic),
    "umh classic by topic": Sender("umh", umh_classic_by_topic),
    "node-red bare": Sender("node-red", node_red_bare, timed=False),
    "node-red flat": Sender("node-red", node_red_flat, timed=False),
    "custom": Sender("custom", custom),
}


def outline(state):
    """What a state message says apart from times."""
    return [(each["state"], each["block"]) for each in state["stations"]], state["waiting"], state["built"]
