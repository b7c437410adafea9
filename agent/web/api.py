"""The routes that change something, and those that lead up to a change. All lie below /api."""

import json
import time
from contextlib import suppress
from datetime import datetime
from functools import partial

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import BadRequest, GatewayTimeout, HTTPException, UnprocessableEntity

from agent.calendar import Timebase
from agent.errors import InputError, Refusal
from agent.files.sheet.options import Context
from agent.intake.calls import Call
from agent.intake.recent import CONFLICT, Seen
from agent.line.entries import Sender
from agent.messages.decode import parse_json
from agent.messages.fields import parse_name
from agent.messages.outbound import Reply
from agent.web.access.gate import Gate
from agent.web.child import run_in_child
from agent.web.sheet_options import sheet_options
from agent.web.sheet_work import sheet_as_order
from agent.web.slots import Slots
from agent.web.source import Source

_PATIENCE_SECONDS = 30.0
_SIGN_IN_BYTES = 4_096
_REQUEST = "<any(orders, commands):kind>/<name>"
_STATUS_BY_FIELD = {CONFLICT: 409, "topic": 404, "rate": 429}


def api(source: Source) -> Blueprint:
    routes, gate = Blueprint("api", __name__, url_prefix="/api"), Gate(source.settings)
    # On the whole app, since a wrong path or method is refused before it reaches a blueprint.
    routes.app_errorhandler(HTTPException)(_as_reply)
    _add_session_routes(routes, gate)
    call, preview, read = Slots(16)(_call), Slots(4)(_call), Slots(2)(_read_sheet)

    # The gate comes first, so that nobody can take a slot without the password.
    @routes.post(f"/{_REQUEST}")
    def change(kind: str, name: str) -> Response:
        return call(source, f"{kind}/{name}", gate.admit(), is_preview=False)

    @routes.post(f"/preview/{_REQUEST}")
    def effect(kind: str, name: str) -> Response:
        return preview(source, f"{kind}/{name}", gate.admit(), is_preview=True)

    @routes.post("/sheet")
    def sheet() -> Response:
        gate.admit()
        return read(source)

    return routes


def _add_session_routes(routes: Blueprint, gate: Gate) -> None:
    @routes.get("/session")
    def standing() -> Response:
        return jsonify(gate.standing())

    @routes.post("/session")
    def sign_in() -> Response:
        gate.sign_in(*_name_and_password())
        return standing()

    @routes.delete("/session")
    def sign_out() -> Response:
        gate.sign_out()
        return standing()


def _name_and_password() -> tuple[str, str]:
    if request.is_json and (request.content_length or 0) <= _SIGN_IN_BYTES:
        with suppress(Refusal):
            given = parse_json(request.get_data())
            if isinstance(given, dict) and isinstance(given.get("password"), str):
                return parse_name(given.get("name")), given["password"]
    raise BadRequest("send JSON with a name and a password")


def _call(source: Source, name: str, sender: Sender, *, is_preview: bool) -> Response:
    seen = Seen(request.headers.get("Panelline-Edition"), request.headers.get("Panelline-Positions"))
    call = Call(name, request.get_data(), sender, time.monotonic(), seen, is_preview)
    source.submit(call)
    try:
        reply = call.reply.result(_PATIENCE_SECONDS + source.settings.time_limit)
    except TimeoutError:
        call.reply.cancel()
        raise GatewayTimeout("the agent did not answer; sending it again with the same id is safe") from None
    status = _STATUS_BY_FIELD.get(reply.faults[0].field, 422) if reply.faults else 200
    if sender.via == "page" and reply.faults:
        return _json(json.dumps(reply.as_received() | {"faults": reply.faults}), status)
    return _json(reply.model_dump_json(exclude=reply.absent), status)


def _read_sheet(source: Source) -> Response:
    settings, name = source.settings, request.args.get("name", "")[:200] or "the file"
    now = source.view.situation.timebase.origin // 60 * 60
    zone, kinds = settings.tzinfo, [rule.kind for rule in settings.spacing]
    today = datetime.fromtimestamp(now, zone).date()
    try:
        options = sheet_options(request.args)
        context = Context(options, zone, settings.stations, whole=False, today=today, kinds=kinds)
        timebase = Timebase(now, settings.working_calendar())
        work = partial(sheet_as_order, request.get_data(), name, context, settings.line, timebase)
        return _json(run_in_child(work), 200)
    except InputError as error:
        raise UnprocessableEntity(str(error)) from None


def _as_reply(error: HTTPException) -> Response | HTTPException:
    """A program finds the cause in the same place, whoever refused its request."""
    if not request.path.startswith("/api/"):
        return error
    reply = Reply.refusing(None, request.path.removeprefix("/api/"), Refusal("", error.description or ""))
    response = _json(reply.model_dump_json(exclude=reply.absent), error.code or 500)
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response


def _json(text: str | bytes, status: int) -> Response:
    return Response(text, status, mimetype="application/json")
