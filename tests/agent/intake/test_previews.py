"""The effect of a change before it is made, and the check that it still holds when it is."""

import json
import random

import pytest

from agent.errors import ServiceError
from agent.intake.calls import Call
from agent.line.entries import Sender
from agent.store import codec
from tests.support.calls import answer, confirm, new_call, preview
from tests.support.messages import START, at, block
from tests.support.random_messages import RandomMessages


@pytest.fixture
def line(rig):
    rig.order_plan(block("a"), block("b", due=40), block("c"), block("d", due=55))
    return rig


def ids(shifts):
    return [each.id for each in shifts.first]


def minute(instant):
    return (instant - START) / 60


def test_a_move_shows_when_its_block_is_done_and_who_becomes_late(line):
    # Each block takes 30 minutes, and one enters every 10.
    effect = preview(line, "commands/move", block="d", before="a").effect
    (moved,), (late,) = effect.subjects.first, effect.newly_late.first
    assert (moved.id, moved.before.position, moved.after.position) == ("d", 4, 1)
    assert (minute(moved.before.done), moved.before.late_by, minute(moved.after.done)) == (60, 5, 30)
    assert (late.id, minute(late.after.done), late.after.late_by) == ("b", 50, 10)
    assert (effect.before.late, effect.after.late, effect.moved.count, effect.searched) == (1, 1, 0, False)


def test_a_breakdown_and_a_sync_show_their_effect_too(line):
    assert ids(preview(line, "commands/breakdown", station=1, repair=15).effect.newly_late) == ["b"]
    (stated,) = preview(line, "commands/sync", stations=[None, "a", None]).effect.subjects.first
    assert (stated.id, stated.before.position, stated.after.station) == ("a", 1, 2)


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("orders/urgent", {"blocks": [block("u", due=30)]}),
        ("orders/plan", {"blocks": [block("n"), block("b", (9, 9, 9))], "replace": True, "keep_order": True}),
        ("commands/cancel", {"block": "c"}),
        ("commands/update", {"block": "d", "urgent": True}),
        ("commands/pin", {"block": "d", "position": 1}),
        ("commands/move", {"block": "b", "before": None}),
        ("commands/remove", {"block": "a", "to": "waiting"}),
        ("commands/sync", {"stations": ["b", "a", None]}),
    ],
)
def test_a_preview_changes_nothing_and_foretells_the_plan(line, name, fields):
    line.event(1, "entered", "a", 0)
    line.event(1, "left", "a", 10)
    before = codec.encode_state(line.journal.state), line.journal.seq, json.dumps(line.published)
    shown = preview(line, name, **fields)
    assert (codec.encode_state(line.journal.state), line.journal.seq, json.dumps(line.published)) == before

    assert confirm(line, shown, name, **fields).status == "accepted"
    done = {each["id"]: each["completion_time"] for each in line.state["forecast"]}
    assert shown.effect.subjects.count and max(done.values()) == at(minute(shown.effect.after.done))
    for shift in shown.effect.subjects.first:
        assert done.get(shift.id) == (shift.after and at(minute(shift.after.done)))


def test_a_preview_is_refused_as_the_change_would_be_but_raises_no_alert(line):
    assert preview(line, "commands/cancel", block="x").error == line.refuse("commands/cancel", block="x")
    assert line.metric("messages_total", kind="command", outcome="rejected") == 1
    assert "no effect to show" in preview(line, "commands/list").error


def test_a_change_is_refused_if_somebody_else_has_made_one_meanwhile(line):
    shown = preview(line, "commands/cancel", block="c")
    line.accept("commands/pin", block="b", by="Night shift")
    seq = line.journal.seq
    error = confirm(line, shown, "commands/cancel", block="c").error
    assert (error, line.journal.seq) == (
        "conflict: Night shift has changed the plan meanwhile, with the command pin",
        seq,
    )


def test_of_two_changes_in_one_batch_that_rest_on_one_edition_only_the_first_is_made(line):
    seen = [preview(line, "commands/cancel", block="c").edition]
    calls = [new_call(line, "commands/cancel", {"block": name}, seen=seen) for name in "cd"]
    line.engine.process([], calls)
    assert [call.reply.result(0).status for call in calls] == ["accepted", "rejected"]


def test_the_lines_progress_its_plans_and_an_unchanged_list_are_no_conflict(line):
    line.event(1, "entered", "a", 0)
    line.accept("commands/reschedule")
    shown = preview(line, "commands/cancel", block="c")
    assert (shown.effect.waits_for, shown.effect.others_pending) == ("a", 1)
    line.event(1, "left", "a", 10)
    line.event(3, "down", minute=11)
    line.accept("orders/plan", blocks=[block("b", due=40), block("c"), block("d", due=55)], replace=True)
    assert line.plan["version"] == 2
    assert confirm(line, shown, "commands/cancel", id="x", block="c").status == "accepted"
    assert confirm(line, shown, "commands/cancel", id="x", block="c").status == "duplicate"


def test_a_correction_is_refused_once_a_block_has_moved_and_any_change_after_a_restart(line):
    stated = {"stations": [None, None, None]}
    shown = preview(line, "commands/sync", **stated)
    line.event(1, "entered", "a", 0)
    call = new_call(line, "commands/sync", stated, seen=[shown.edition, shown.positions])
    assert "a block on the line has moved" in answer(line, call).error
    line.restart()
    assert "has restarted" in confirm(line, shown, "commands/cancel", block="c").error


def test_a_slow_preview_holds_up_no_plan_and_each_quote_goes_to_its_own_asker(line):
    line.quotes.paused = True
    slow = new_call(line, "commands/cancel", {"block": "c"}, is_preview=True)
    own = new_call(line, "commands/quote", {"id": "q", "blocks": [block("own")]})
    line.engine.process([], [slow])
    line.request("commands/quote", id="q", blocks=[block("other")])
    line.engine.process([], [own])
    line.order_urgent(block("u", due=10))
    assert (line.next["block"], slow.reply.done()) == ("u", False)

    line.quotes.paused = False
    line.quotes.finish()
    line.engine.process([])
    assert ids(slow.reply.result(0).effect.subjects) == ["c"]
    assert (own.reply.result(0).quote.blocks[0].id, line.last("replies")["quote"]["blocks"][0]["id"]) == (
        "own",
        "other",
    )


def test_no_reply_comes_before_the_commit(line, monkeypatch):
    def fail():
        raise ServiceError("the disk is full")

    monkeypatch.setattr(line.journal, "commit", fail)
    call = new_call(line, "commands/cancel", {"block": "c"})
    with pytest.raises(ServiceError):
        line.engine.process([], [call])
    assert not call.reply.done()


@pytest.mark.parametrize("seed", range(2))
def test_a_preview_of_any_request_changes_nothing_and_is_refused_just_when_the_request_is(make_rig, seed):
    spacing = [{"kind": "curved", "at_most": 1, "in_any": 3}]
    rig = make_rig(
        buffers=[seed % 2, 0], spacing=spacing, frozen_zone=seed % 3, max_evaluations=100, clock="wall"
    )
    messages, effects = RandomMessages(random.Random(seed), lambda: rig.journal.state, True), 0
    rig.deliver(*messages.backlog())
    for _ in range(80):
        name, payload = messages.draw()
        if name.startswith("stations/") or name == "commands/quote":
            rig.deliver(name, payload)
            continue
        before = codec.encode_state(rig.journal.state)
        shown = answer(rig, Call(name, payload, Sender("page"), rig.monotonic(), is_preview=True))
        assert codec.encode_state(rig.journal.state) == before
        assert shown.error == rig.deliver(name, payload)["error"], payload
        effects += shown.error is None
    assert effects > 10
