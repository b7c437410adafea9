"""Telling a request sent again from a new one. The digest is stored, so its recipe is part of the format."""

import hashlib
import json

from pydantic import BaseModel

from agent.messages.inbound import CLEARABLE, ENVELOPE, Request
from agent.store.journal import Receipt


def digest(*parts: object) -> str:
    text = json.dumps(parts, sort_keys=True, default=_given_fields)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def receipt_for(name: str, request: Request) -> Receipt:
    """All orders share one set of ids, and each command has its own. Who sent it when does not count."""
    scope = "order" if name.startswith("orders/") else name
    content = {field: value for field, value in _given_fields(request).items() if field not in ENVELOPE}
    if name == "commands/update":
        content["cleared"] = sorted(request.model_fields_set & CLEARABLE - content.keys())
    return Receipt(f"{scope}:{request.id}", digest(name, content))


def _given_fields(model: BaseModel) -> dict[str, object]:
    """Defaults are left out, so that a field added by a later release does not change old digests.

    So are notes: a sender may have had a field of that name all along, and they change no plan.
    """
    fields = type(model).model_fields
    return {name: value for name, value in model if value != fields[name].default and name != "notes"}
