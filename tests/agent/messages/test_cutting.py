"""Real plans, states and quotes, cut to every size."""

import json
import random

import pytest
from jsonschema import Draft202012Validator

from agent.cli.status_tables import print_status
from agent.messages.cutting import cut_to_fit
from agent.messages.outbound import PlanMessage, StateMessage
from agent.messages.schemas import schema_of
from tests.support.messages import block

BLOCKS = 120


@pytest.fixture
def published(rig):
    rig.order_plan(*(block(f"블록-{n}", due=n) for n in range(BLOCKS)), keep_order=False)
    plan = rig.published["plan"][-1]
    rig.event(1, "entered", rig.next["block"], 0)
    rig.request("commands/quote", blocks=[block(f"Q{n}") for n in range(40)])
    rig.settle()
    whole = {"plan": plan, "state": rig.published["state"][-1], "reply": rig.published["replies"][-1]}
    return {name: payload.encode() for name, payload in whole.items()}


def lengths_lost(whole, short, path=""):
    """The full length of each field that was shortened. All that is left must be as it was."""
    if isinstance(whole, dict):
        parts = [(whole[key], short[key], f"{path}.{key}".lstrip(".")) for key in whole]
    elif isinstance(whole, list):
        parts = [(*pair, path) for pair in zip(whole, short, strict=False)]
    else:
        assert whole == short or whole.startswith(short)
        parts = []
    lost = [(path, len(whole))] if isinstance(whole, list | str) and len(short) < len(whole) else []
    return lost + [each for part in parts for each in lengths_lost(*part)]


def test_a_cut_message_fits_is_valid_and_says_what_it_lacks(published):
    chance = random.Random(1)
    for name, whole in published.items():
        validator = Draft202012Validator(schema_of(name))
        assert "cut" in validator.schema["properties"] and b'"cut"' not in whole
        assert cut_to_fit(whole, len(whole)) == whole
        for room in (2_000, len(whole) - 1, *(chance.randrange(2_000, len(whole)) for _ in range(4))):
            data = cut_to_fit(whole, room)
            short = json.loads(data)
            validator.validate(short)
            assert room / 2 < len(data) <= room
            assert short["cut"] == dict(sorted(lengths_lost(json.loads(whole), short)))


def test_the_order_of_loading_and_the_stations_outlast_the_details(published):
    plan = json.loads(cut_to_fit(published["plan"], 16_000))
    assert len(plan["sequence"]) == BLOCKS and 10 <= len(plan["blocks"]) < BLOCKS
    state = json.loads(cut_to_fit(published["state"], 2_000))
    assert len(state["stations"]) == 3 and state["waiting"][0] == state["next"]


def test_a_field_that_is_added_later_is_cut_too_and_its_entries_stay_whole():
    entry = {"times": [[1, 2, 3]] * 7, "due": ["a", "b", "c", "d"]}
    message = {"copy": [entry] * 500, "by_id": {f"B{n}": n for n in range(500)}, "error": "x" * 50_000}
    short = json.loads(cut_to_fit(json.dumps(message).encode(), 5_000))
    assert short["cut"] == {"copy": 500, "by_id": 500, "error": 50_000}
    assert short["copy"][-1] == entry and short["by_id"]["B0"] == 0


def test_the_command_that_settles_a_doubt_outlasts_the_details():
    doubts = [{"remedies": [{"fields": {"waiting": [f"B{n}" for n in range(50)]}}]}]
    message = {"doubts": doubts, "forecast": [{"id": "x" * 100}] * 500}
    assert json.loads(cut_to_fit(json.dumps(message).encode(), 2_000))["doubts"] == doubts


@pytest.mark.parametrize("room", [0, 8_000])
def test_status_prints_what_is_left_and_says_that_it_is_not_all(rig, published, capsys, room):
    state = StateMessage.model_validate_json(cut_to_fit(published["state"], room))
    plan = PlanMessage.model_validate_json(cut_to_fit(published["plan"], room))
    print_status("online", state, plan, rig.settings.tzinfo)
    assert f"of the {BLOCKS - 1} waiting blocks" in " ".join(capsys.readouterr().out.split())
    assert state.as_received()["cut"]["forecast"] == BLOCKS
