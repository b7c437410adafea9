"""The plan as a workbook, and an empty sheet to fill in. Like the page, they need no password."""

import io
import threading
from functools import partial

from flask import Blueprint, Response, send_file
from werkzeug.exceptions import InternalServerError

from agent.errors import InputError
from agent.files.template import template_xlsx
from agent.observe.view import View
from agent.planning.listing import waiting_blocks
from agent.web.child import run_in_child
from agent.web.sheet_work import plan_workbook
from agent.web.slots import Slots
from agent.web.source import Source

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class _Workbooks:
    """Writes one at a time, and each only once."""

    def __init__(self, source: Source) -> None:
        self._source, self._settings = source, source.settings
        self._lock = threading.Lock()
        self._view: View | None = None
        self._plan = self._template = b""

    def plan(self) -> bytes:
        with self._lock:
            if (view := self._source.view) is not self._view:
                blocks = waiting_blocks(view.situation)
                work = partial(plan_workbook, blocks, view.message, self._settings.tzinfo)
                self._plan, self._view = run_in_child(work), view
            return self._plan

    def template(self) -> bytes:
        with self._lock:
            self._template = self._template or run_in_child(partial(template_xlsx, self._settings.stations))
            return self._template


def downloads(source: Source) -> Blueprint:
    routes, workbooks, slots = Blueprint("downloads", __name__), _Workbooks(source), Slots(4)

    @routes.get("/plan.xlsx")
    @slots
    def plan() -> Response:
        return _attachment(workbooks.plan(), f"plan-{source.settings.line}.xlsx")

    @routes.get("/template.xlsx")
    @slots
    def template() -> Response:
        return _attachment(workbooks.template(), "blocks.xlsx")

    @routes.errorhandler(InputError)
    def failed(error: InputError) -> InternalServerError:
        return InternalServerError(f"The workbook was not written: {error}.")

    return routes


def _attachment(data: bytes, name: str) -> Response:
    return send_file(io.BytesIO(data), _XLSX, as_attachment=True, download_name=name)
