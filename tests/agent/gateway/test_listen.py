"""What `panelline listen` prints."""

import json

import pytest

from agent.cli.main import main
from agent.gateway.narration import narrate
from agent.gateway.translator import Message
from tests.agent.gateway.bench import CODED, Bench, reading
from tests.support.messages import START


def test_each_reading_is_accounted_for():
    bench = Bench(CODED)
    bench.send(0, id="A")
    readings = [
        reading("id1", "A", 1),
        reading("state1", 1, 2),
        reading("amps", 3),
        reading("id2", 0, q=False),
    ]
    bench.batch(*readings, reading("state3", 9, -START / 60))
    assert narrate(Message("plc", b"{}"), bench.last, bench.now, retained=True) == [
        "plc (retained)  {}",
        "    bad quality: id2",
        "    changed: state1: station 1 occupied = True, finished = False, fault = False",
        "    changed: state3: station 3 fault = True",
        "    unchanged: id1",
        "    not mapped: amps",
        "    => station 1 entered A at 2026-03-02T08:02:00Z",
        "    => station 3 down now (its time, 1970-01-01T00:00:00Z, cannot be right)",
    ]


def test_what_senders_write_stays_text():
    bench, tag = Bench(), "\x1b[2J\n=> forged"
    payload = json.dumps({"values": [reading(tag, 1)]}, indent=1).encode() + b"\0"
    bench.deliver("plc", payload)
    lines = narrate(Message("plc\x07", payload + b"\xff" * 5000), bench.last, bench.now, retained=False)
    assert all(line.isprintable() for line in lines)
    assert lines[0].endswith(f"... ({len(payload) + 5000} bytes)")
    assert lines[1:] == [r"    not mapped: \x1b[2J\n=> forged", "    => no event"]


@pytest.mark.parametrize(
    ("flags", "error"),
    [([], "the settings have no [[gateways]]"), (["--topic", "a#"], "--topic: 'a#' is not")],
)
def test_it_needs_something_to_listen_to(flags, error, broker, capsys):
    assert main(["listen", "--broker", broker.url, *flags]) == 2
    assert error in capsys.readouterr().err
