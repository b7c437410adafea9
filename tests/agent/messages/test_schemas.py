"""The JSON Schemas in docs/schemas."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from agent.cli.main import main
from agent.messages.schemas import MESSAGES
from tests.support.messages import at, block

SHIPPED = Path(__file__).parents[3] / "docs" / "schemas"
NAMES = {kind.topic: name for name, kind in MESSAGES.items()}


def validator(topic):
    schema = json.loads((SHIPPED / f"{NAMES[topic]}.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def contents(directory):
    """Any further property is allowed by default, and only newer versions of pydantic say so."""

    def without_the_default(pairs):
        return {key: value for key, value in pairs if (key, value) != ("additionalProperties", True)}

    paths = directory.glob("*.json")
    return {path.name: json.loads(path.read_text(), object_pairs_hook=without_the_default) for path in paths}


def test_the_shipped_schemas_are_current(tmp_path):
    assert main(["schema", "--out", str(tmp_path)]) == 0
    assert contents(SHIPPED) == contents(tmp_path), "run: panelline schema --out docs/schemas"


def test_all_that_the_agent_accepts_and_publishes_in_a_day_is_valid(rig):
    blocks = [block("A", ([8, 10, 14], "10", 10), due=90), block(17, release=at(5)), block("C", after=["A"])]
    requests = {
        "orders/plan": {"blocks": [*blocks, block("D")], "time": at(0)},
        "commands/quote": {"blocks": [block("Q", due=20)]},
        "commands/compare": {"blocks": [block("A", notes="crane 2"), block("N")]},
        "commands/list": {"start": 1},
        "commands/reserve": {"order": "rush", "blocks": ["U"], "round": 1, "lines": ["A", "B"]},
        "commands/locate": {"order": "rush", "blocks": ["A", "U", "N"]},
        "orders/urgent": {"blocks": [block("U") | {"due": at(30)}], "time": 1_772_438_400_000},
        "commands/choose": {"alternative": "fastest"},
        "commands/update": {"block": "A", "due": None, "urgent": True},
        "commands/pin": {"block": 17, "position": 2},
        "commands/unpin": {"block": "17"},
        "commands/cancel": {"block": "D"},
        "commands/move": {"id": "m", "block": "U", "before": None, "pinned": False},
        "commands/undo": {"request": "m"},
        "commands/breakdown": {"station": 2, "repair": [5, 10, 20]},
        "commands/reschedule": {},
        "commands/remove": {"block": "C", "to": "built"},
        "commands/sync": {"stations": ["A", None, None], "finished": ["A"]},
    }
    for topic, fields in requests.items():
        validator(topic).validate({"id": 1} | fields)
        rig.accept(topic, **fields)
        rig.settle()
    for event in ({"event": "left", "block": "A", "time": at(9)}, {"event": "down", "repair": [5, 10, 20]}):
        validator("stations/<n>/events").validate(event)
        assert rig.deliver("stations/1/events", event) is None
    rig.refuse("commands/cancel", block="nobody")
    rig.settle()

    assert {*requests, *rig.published, "stations/<n>/events"} == NAMES.keys()
    for topic, payloads in rig.published.items():
        check = validator(topic)
        for payload in payloads:
            check.validate(json.loads(payload))


@pytest.mark.parametrize(
    ("topic", "payload"),
    [
        ("orders/urgent", {"id": "x", "blocks": []}),
        ("orders/urgent", {"id": "x", "blocks": [block("A", ([1, 2], 1, 1))]}),
        ("orders/plan", {"id": "x", "blocks": [block("A", (-1, 1, 1))]}),
        ("commands/cancel", {"id": "x"}),
        ("stations/<n>/events", {"event": "arrived", "block": "A"}),
    ],
)
def test_what_the_agent_refuses_for_its_form_is_invalid(rig, topic, payload):
    assert rig.deliver(topic.replace("<n>", "1"), payload)["status"] == "rejected"
    assert not validator(topic).is_valid(payload)


def test_the_command_lists_and_prints(capsys):
    assert main(["schema"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(MESSAGES)
    assert main(["schema", "next"]) == 0
    assert json.loads(capsys.readouterr().out)["required"] == ["version", "block", "hold"]


def test_the_command_names_what_is_wrong(capsys, tmp_path):
    (tmp_path / "file").touch()
    assert main(["schema", "nxt"]) == main(["schema", "--out", str(tmp_path / "file")]) == 2
    errors = capsys.readouterr().err
    assert "there is no message 'nxt'; use one of order-plan" in errors
    assert "--out: cannot write" in errors
