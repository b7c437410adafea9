"""What `panelline listen` prints of Sparkplug."""

from agent.gateway.timing import Now
from agent.gateway.translator import Message
from agent.settings import load_settings
from agent.sparkplug.host import Moment
from agent.sparkplug.narration import Narrator
from tests.agent.gateway.senders import DOCS, example_path
from tests.agent.sparkplug.bench import ms
from tests.agent.sparkplug.wire import metric, payload
from tests.support.messages import START


class Listener:
    def __init__(self, config=None):
        self.narrator, self.seconds = Narrator(load_settings(config, stations=1).wiring(), {}, []), 0

    @property
    def moment(self):
        return Moment(Now(START, lambda _: True), self.seconds)

    def hear(self, topic, data):
        return self.narrator.narrate(Message(f"spBv1.0/{topic}", data), self.moment, retained=False)

    def wait(self, seconds):
        self.seconds += seconds
        return self.narrator.catch_up(self.moment)


def test_the_manuals_example_is_what_it_prints():
    listener = Listener(example_path("sparkplug"))
    tags = [metric("Station1/Block", "", alias=1), metric("Station1/State", 0, "Int16", alias=2)]
    listener.hear("yard/NBIRTH/edge", payload([], 0))
    assert "    not mapped: Amps" in listener.hear(
        "yard/DBIRTH/edge/plc", payload([*tags, metric("Amps", 1.5)], 1)
    )
    assert listener.wait(2)[0] == "After waiting for history and late messages:"
    data = [metric(None, "17", alias=1, typed=False), metric(None, 1, alias=2, typed=False)]
    lines = listener.hear("yard/DDATA/edge/plc", payload(data, 2, ms(10)))
    assert "```text\n" + "\n".join(lines) + "\n```" in (DOCS / "sparkplug.md").read_text()
    listener.hear("yard/NDEATH/edge", payload([metric("bdSeq", 0)]))
    assert listener.wait(0) == ["Station 1 is stale: device yard/edge/plc has died."]
    assert listener.wait(1) == []


def test_with_no_mapping_everything_is_still_decoded_and_stays_text():
    listener = Listener()
    flagged = metric("a\n\x1b[2J", 65531, "Int16", time=ms(1), historical=True, quality=0)
    lines = listener.hear("g/NBIRTH/n", payload([flagged, metric("b", None, "Int8", alias=3)], 0))
    assert lines[1:] == [
        r"    a\n\x1b[2J = -5  (Int16, historical, bad quality, at 2026-03-02T08:01:00Z)",
        "    b = null  (Int8, alias 3)",
    ]
    assert (
        listener.hear("g/NCMD/n", payload([metric(None, 1, "Int8", alias=3)]))[1]
        == "    b = 1  (Int8, alias 3)"
    )
    assert (
        "alias 4; --rebirth asks" in listener.hear("g/NDATA/other", payload([metric(None, 1, alias=4)], 9))[1]
    )
    assert "unreadable: payload: not a Sparkplug" in listener.hear("g/NDATA/n", b"\xff")[1]
    assert listener.hear("STATE/h", b'{"online": true}') == ['spBv1.0/STATE/h  {"online": true}']
