"""The planner's side: send a request and wait for its reply, or read what the agent has retained."""

import getpass
import json
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing
from queue import Empty, SimpleQueue
from typing import Any

from pydantic import ValidationError

from agent.errors import InputError, ServiceError
from agent.messages.outbound import Reply
from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.limits import overhead
from agent.settings import Settings
from agent.text import printable

_SURELY_ALLOWED = 4_096  # bytes

# Text in place of a delivery says why there is no use in waiting any longer.
_Inbox = SimpleQueue[Delivery | str]


class NoReply(ServiceError):
    """The time for the reply ran out. The request may still arrive."""

    def __init__(self, text: str, seconds: float) -> None:
        super().__init__(text)
        self.seconds = seconds


def new_request_id(kind: str) -> str:
    return f"{kind}-{uuid.uuid4().hex[:12]}"


def request(settings: Settings, topic_suffix: str, payload: dict[str, Any], timeout: float) -> Reply:
    """Publish below the line's root, and return the reply to the payload's id."""
    inbox: _Inbox = SimpleQueue()
    root = settings.topic_root
    topic, advice = root + topic_suffix, f"sending it again with the id {payload['id']!r} is safe"
    payload = payload | {"by": _user_name(), "via": "command_line"}
    data = json.dumps(payload, ensure_ascii=False, separators=(",", ":")).encode()
    confirmed: list[int] = []
    # MQTT 3.1.1 cannot announce a limit, so a broker hangs up on a larger message, or drops it in silence.
    size_hint = f". {_too_large(data, 'may be more than the broker allows')}" * (len(data) > _SURELY_ALLOWED)
    connection = Connection(
        settings,
        inbox.put,
        whole_payloads=True,
        on_confirmed=confirmed.append,
        on_denied=lambda _, denial: inbox.put(
            f"cannot publish {topic}: {denial.cause}{size_hint * denial.maybe_size}"
        ),
        on_lost=lambda: inbox.put(
            f"lost the broker before the reply. The request may have arrived; {advice}"
            + size_hint * (not confirmed)
        ),
    )
    with closing(connection.open([root + "replies"])):
        if len(data) + overhead(topic) > (limit := connection.limits.packet_bytes):
            raise InputError(
                f"nothing was sent. {_too_large(data, f'is too large for a limit of {limit:,}')}"
            )
        connection.publish(topic, data)
        for delivery in _until(inbox, timeout):
            try:
                reply = Reply.model_validate_json(delivery.payload)
            except ValidationError:
                continue
            if str(reply.id) == str(payload["id"]).strip() and reply.topic == topic_suffix:
                return reply
    raise NoReply(
        f"no reply from line {settings.line!r} within {timeout:g} s. Check that its agent runs and that the "
        f"broker's ACL lets you write {topic}. The broker may still deliver the request; {advice}{size_hint}",
        timeout,
    )


def _user_name() -> str:
    """A container may run under a user id that has no name."""
    try:
        return printable(getpass.getuser())
    except (KeyError, OSError):
        return ""


def _too_large(data: bytes, verdict: str) -> str:
    return (
        f"The request has {len(data):,} bytes, which {verdict}: "
        "send its blocks as several smaller orders, or raise the broker's limit"
    )


def read_retained(
    settings: Settings, needed: Sequence[str], timeout: float, optional: Sequence[str] = ()
) -> dict[str, bytes]:
    """The retained payloads by topic suffix. The optional ones are asked for first, so they come first."""
    inbox: _Inbox = SimpleQueue()
    root, found = settings.topic_root, {}
    connection = Connection(
        settings, inbox.put, whole_payloads=True, on_lost=lambda: inbox.put("lost the broker while reading")
    )
    with closing(connection.open([root + topic for topic in (*optional, *needed)])):
        for delivery in _until(inbox, timeout):
            found[delivery.topic.removeprefix(root)] = delivery.payload
            if found.keys() >= set(needed):
                return found
    raise ServiceError(
        f"the broker holds nothing for line {settings.line!r}. Check --line, that its agent has run, "
        "and that the broker's ACL lets you read"
    )


def _until(inbox: _Inbox, timeout: float) -> Iterator[Delivery]:
    deadline = time.monotonic() + timeout
    while (left := deadline - time.monotonic()) > 0:
        try:
            news = inbox.get(timeout=left)
        except Empty:
            return
        if isinstance(news, str):
            raise ServiceError(news)
        yield news
