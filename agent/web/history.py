"""The routes for looking back. Like the page, they need no password."""

import io
from dataclasses import replace
from datetime import datetime
from functools import partial

from flask import Blueprint, Response, jsonify, request, send_file

from agent.errors import InputError, Refusal, ServiceError
from agent.history.archive import Page
from agent.history.figures.lists import built_blocks, logged_changes
from agent.history.figures.source import Source as HistorySource
from agent.history.figures.story import story
from agent.history.historian import StillReading
from agent.history.offline import period_workbook
from agent.history.period import Period, period_of
from agent.history.presence import without_secrets
from agent.web.child import run_in_child
from agent.web.slots import Slots
from agent.web.source import Source

_ROWS = {"blocks": 15, "changes": 10}


def history_routes(source: Source) -> Blueprint:
    routes, slots = Blueprint("history", __name__), Slots(6)

    def period_asked(now: float) -> Period:
        last, start, end = map(request.args.get, ("last", "from", "to"))
        return period_of(last, start, end, source.settings.tzinfo, now)

    @routes.get("/history/period.json")
    @slots
    def period() -> Response:
        with source.historian.lookback() as (lookback, now):
            asked, facts = period_asked(now), _for_the_page(lookback.source(now))
            blocks = built_blocks(facts, asked, _page("blocks"), only_late="late" in request.args)
            changes = logged_changes(facts, asked, _page("changes"), only_requests="requests" in request.args)
            return jsonify(
                review=lookback.review(asked, now).model_dump(),
                blocks=[block.model_dump(exclude={"stays"}) for block in blocks],
                changes=[change.model_dump() for change in changes],
                rows=_ROWS,
            )

    @routes.get("/history/block.json")
    @slots
    def block() -> Response:
        with source.historian.lookback() as (lookback, now):
            return jsonify(
                story(_for_the_page(lookback.source(now)), request.args.get("id", "")).model_dump()
            )

    @routes.get("/history.xlsx")
    @Slots(1)
    def workbook() -> Response:
        with source.historian.lookback() as (_, now):
            asked = period_asked(now)
        data = run_in_child(partial(period_workbook, without_secrets(source.settings), asked, now))
        return send_file(
            io.BytesIO(data), as_attachment=True, download_name=f"history-{source.settings.line}.xlsx"
        )

    @routes.errorhandler(StillReading)
    def still_reading(reading: StillReading) -> tuple[Response, int]:
        status = 503 if request.path.endswith(".xlsx") else 202
        return jsonify(error=str(reading), reading=reading.share), status

    @routes.errorhandler(InputError)
    @routes.errorhandler(ServiceError)
    def failed(error: Exception) -> tuple[Response, int]:
        return jsonify(error=str(error)), 400 if isinstance(error, Refusal) else 500

    return routes


def _page(name: str) -> Page:
    number = request.args.get(name, "0")
    if not (number.isascii() and number.isdecimal() and len(number) < 9):
        raise Refusal(name, "a page's number is a whole number from 0 up")
    return Page(int(number) * _ROWS[name], _ROWS[name])


def _for_the_page(source: HistorySource) -> HistorySource:
    """Dates and stations within sentences are spelt as the page spells its own."""
    this_year = datetime.fromtimestamp(source.now, source.zone).year

    def spell(date: datetime) -> str:
        return f"{date:%a} {date.day} {date:%b}{f' {date.year}' * (date.year != this_year)} {date:%H:%M}"

    stations = {
        key: replace(each, name=each.name[0].upper() + each.name[1:].replace("_", " "))
        for key, each in source.stations.items()
    }
    return replace(source, stations=stations, spell_date=spell)
