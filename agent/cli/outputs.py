"""--json and --output, which `solve`, `evaluate` and `simulate` share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agent.cli.file_options import note
from agent.errors import InputError

if TYPE_CHECKING:
    from agent.files.work import Work
    from agent.report.findings import Findings
    from line_model import Score

_SUFFIXES = (".csv", ".xlsx", ".html", ".svg")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    add_output_flag(
        parser, "also write the plan (.csv, .xlsx), a report (.html) or a Gantt chart (.svg); may be repeated"
    )


def add_output_flag(parser: argparse.ArgumentParser, help_text: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, action="append", default=[], metavar="FILE", help=help_text
    )


def check_outputs(args: argparse.Namespace) -> None:
    """Refuse before the work is done, not after."""
    for path in args.output:
        check_output(path, _SUFFIXES)
        if path.exists() and args.file.exists() and path.samefile(args.file):
            raise InputError(f"--output {path} would overwrite the file that is being read")


def check_output(path: Path, suffixes: tuple[str, ...]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"--output {path}: the name must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: there is no folder {path.parent}")


def plan_json(score: "Score") -> dict[str, Any]:
    """A score as the agent publishes it, and with parallel lines, each line's ids."""
    from agent.messages.outbound import score_json

    return score_json(score) | ({"sequences": dict(score.sequences)} if score.sequences else {})


def write_outputs(args: argparse.Namespace, work: "Work", findings: "Findings") -> None:
    from agent.files.tables import write_file

    for path in args.output:
        write_file(path, _content(path.suffix.lower(), work, findings))
        note(f"wrote {path}")


def _content(suffix: str, work: "Work", findings: "Findings") -> bytes:
    if suffix in (".csv", ".xlsx"):
        from agent.files.export import saved_plan

        plan = saved_plan(findings.schedule, work, findings.simulation)
        return plan.csv() if suffix == ".csv" else plan.xlsx()
    from agent.report.pages import gantt_svg, report_html

    return (gantt_svg(findings.schedule) if suffix == ".svg" else report_html(findings)).encode()
