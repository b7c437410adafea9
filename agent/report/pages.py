"""The SVG Gantt chart and the HTML report. Each is one file that loads nothing and runs nothing."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from agent.report import charts, figures, wording
from agent.report.findings import Findings
from agent.report.gantt import gantt_of
from agent.report.gantt_marks import GANTT_MARKS, css_variables
from agent.report.headlines import headlines
from agent.report.schedule import Schedule
from agent.text import printable


def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("agent.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_without_controls,
    )


def _without_controls(value: object) -> object:
    """Escaping leaves control characters alone, and one of them makes an SVG file unreadable."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def gantt_svg(schedule: Schedule) -> str:
    return _environment().get_template("gantt.svg").render(gantt=gantt_of(schedule), marks=GANTT_MARKS)


def report_html(findings: Findings) -> str:
    schedule, solution, simulation = findings.schedule, findings.solution, findings.simulation
    return (
        _environment()
        .get_template("report.html")
        .render(
            findings=findings,
            schedule=schedule,
            wording=wording,
            charts=charts,
            headlines=headlines(findings),
            gantt=gantt_of(schedule),
            marks=GANTT_MARKS,
            mark_colours=css_variables(),
            blocks=figures.block_figures(schedule, simulation).without("Kind", "Follows"),
            lines=schedule.lines and figures.line_figures(schedule),
            windows=charts.due_windows(schedule),
            scores=solution and figures.score_figures(schedule, findings.rivals),
            search=solution and figures.search_summary(solution),
            scatters=solution and charts.front_scatters(schedule, solution.front, findings.rivals),
            checks=simulation and figures.simulation_figures(schedule, simulation),
            histogram=simulation and charts.makespan_histogram(simulation),
        )
    )
