"""The Gantt charts' marks as a script and a style sheet, which the live page loads like its other files."""

import json

from flask import Blueprint, Response

from agent.report.gantt_marks import GANTT_MARKS, css_variables

mark_files = Blueprint("mark_files", __name__, url_prefix="/static/shared")


@mark_files.get("/gantt-marks.js")
def script() -> Response:
    marks = {name: mark._asdict() for name, mark in GANTT_MARKS.items()}
    return Response(f"export const GANTT_MARKS = {json.dumps(marks)};\n", mimetype="text/javascript")


@mark_files.get("/gantt-marks.css")
def style_sheet() -> Response:
    return Response(css_variables(), mimetype="text/css")
