"""The planner's side: send a request and wait for its reply, or read what the agent has retained."""

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from queue import Empty, SimpleQueue
from typing import Any

from pydantic import ValidationError

from agent.errors import ServiceError
from agent.messages.outbound import Reply
from agent.mqtt.connection import Connection, Delivery
from agent.settings import Settings


def request(settings: Settings, topic_suffix: str, payload: dict[str, Any], timeout: float) -> Reply:
    """Publish below the line's root, and return the reply to the payload's id."""
    inbox: SimpleQueue[Delivery] = SimpleQueue()
    root = settings.topic_root
    with closing(Connection(settings, inbox.put).open([root + "replies"])) as connection:
        connection.publish(root + topic_suffix, json.dumps(payload, ensure_ascii=False))
        for delivery in _until(inbox, timeout):
            try:
                reply = Reply.model_validate_json(delivery.payload)
            except ValidationError:
                continue
            if str(reply.id) == str(payload["id"]).strip() and reply.topic == topic_suffix:
                return reply
    raise ServiceError(
        f"no reply from line {settings.line!r} within {timeout:g} s. Check that its agent runs and that the "
        f"broker's ACL lets you write {root}{topic_suffix}. The broker may still deliver the request; "
        f"sending it again with the id {payload['id']!r} is safe"
    )


def read_retained(
    settings: Settings, needed: Sequence[str], timeout: float, optional: Sequence[str] = ()
) -> dict[str, bytes]:
    """The retained payloads by topic suffix. The optional ones are asked for first, so they come first."""
    inbox: SimpleQueue[Delivery] = SimpleQueue()
    root, found = settings.topic_root, {}
    with closing(Connection(settings, inbox.put).open([root + topic for topic in (*optional, *needed)])):
        for delivery in _until(inbox, timeout):
            found[delivery.topic.removeprefix(root)] = delivery.payload
            if found.keys() >= set(needed):
                return found
    raise ServiceError(
        f"the broker holds nothing for line {settings.line!r}. Check --line, and that its agent has run"
    )


def _until(inbox: SimpleQueue[Delivery], timeout: float) -> Iterator[Delivery]:
    deadline = time.monotonic() + timeout
    while (left := deadline - time.monotonic()) > 0:
        try:
            yield inbox.get(timeout=left)
        except Empty:
            return
