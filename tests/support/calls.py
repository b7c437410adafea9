"""Requests to a rig from a sender who waits for the reply, as the desk does."""

import json
import uuid

from agent.intake.calls import Call
from agent.intake.recent import Seen
from agent.line.entries import Sender


def new_call(rig, name, fields, *, by="Day shift", seen=(), is_preview=False):
    payload = json.dumps({"id": uuid.uuid4().hex} | fields).encode()
    return Call(name, payload, Sender("page", by), rig.monotonic(), Seen(*seen), is_preview)


def answer(rig, call):
    rig.engine.process([], [call])
    return call.reply.result(0)


def preview(rig, name, **fields):
    return answer(rig, new_call(rig, name, fields, is_preview=True))


def confirm(rig, shown, name, by="Day shift", **fields):
    """Send a request that rests on the edition of a preview."""
    return answer(rig, new_call(rig, name, fields, by=by, seen=[shown.edition]))
