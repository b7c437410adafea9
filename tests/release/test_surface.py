"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.release import surface
from tests.release.schemas import schema_facts

RELEASES = sorted(Path(__file__).parent.glob("*/surface"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.parent.name)


def assert_kept(release, part, facts):
    released = json.loads((release / f"{part}.json").read_text())
    breaks = surface.breaks(released, dict(facts))
    assert released and not breaks, "\n".join(breaks)


@each_release
@pytest.mark.parametrize("part", surface.PARTS)
def test_the_released_surface_is_kept(release, part):
    assert_kept(release, part, surface.PARTS[part]())


@each_release
def test_a_running_agent_keeps_its_topics_routes_and_metrics(release, start_agent, probe):
    assert_kept(release, "running_agent", surface.running_agent(start_agent(bare_next=True), probe))


def message(required=("id",), **changes):
    fields = {"id": {"type": "string", "maxLength": 9}, "mode": {"type": "string", "enum": ["a", "b"]}}
    fields = {name: field for name, field in (fields | changes).items() if field}
    return {"type": "object", "properties": fields, "required": required}


@pytest.mark.parametrize(
    ("direction", "changed", "is_break"),
    [
        ("in", message(extra={"type": "number"}), False),
        ("in", message(required=()), False),
        ("in", message(id={"type": ["string", "integer"], "maxLength": 10}), False),
        ("in", message(id={"type": "string", "maxLength": 8}), True),
        ("in", message(required=("id", "mode")), True),
        ("in", message(mode={"type": "string", "enum": ["a"]}), True),
        ("in", message(mode=None), True),
        ("out", message(extra={"type": "number"}), False),
        ("out", message(id={"type": ["string", "null"]}), True),
        ("out", message(mode=None), True),
    ],
)
def test_an_addition_passes_and_a_break_does_not(direction, changed, is_break):
    released, present = (dict(schema_facts("m", schema, direction)) for schema in (message(), changed))
    assert bool(surface.breaks(released, present)) == is_break
