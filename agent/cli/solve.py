"""`panelline solve`: sequence one problem file or planner's sheet."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from agent.cli.file_options import add_file_options, note, problem_from
from agent.cli.layout_flags import add_layout_flags
from agent.cli.options import add_config_option, settings_from
from agent.cli.outputs import add_output_options, check_outputs, plan_json, write_outputs
from agent.cli.sequence_flag import held_to_planned_lines, on_planned_lines
from agent.errors import InputError

if TYPE_CHECKING:
    from agent.report.findings import Findings
    from agent.settings import Settings
    from line_model import Problem, Solution
    from line_model.risk.aim import Aim

_INTERRUPTED = 130
_CHOICE_SHARE = 0.1  # of the time limit, and on top of it, so that every goal has the same front


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--goal",
        choices=("balanced", "fewest_late", "insert_only", "paper"),
        help="what the plan is chosen for (balanced, or paper with --algorithm paper)",
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for the search (2)")
    parser.add_argument(
        "--max-evaluations", type=int, metavar="N", help="stop after so many; with no time limit, repeatable"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="of the search (0)")
    parser.add_argument("--threads", type=int, metavar="N", help="to search with (every core)")
    parser.add_argument(
        "--no-date-guard",
        dest="date_guard",
        action="store_false",
        default=None,
        help="allow plans that are later than putting urgent blocks first",
    )
    parser.add_argument(
        "--algorithm", choices=("moma", "paper"), default="moma", help="paper: only what the paper describes"
    )
    add_output_options(parser)
    add_config_option(parser)
    add_layout_flags(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs(args)
    settings = settings_from(args)
    if args.algorithm == "paper" and "goal" not in settings.model_fields_set:
        settings = settings.model_copy(update={"goal": "paper"})
    work, problem, clock = problem_from(args, settings)

    from agent.planning.search import aim_for_file
    from agent.report.compiling import load_solver
    from line_model import startup

    given = on_planned_lines(list(problem.numbers), work, problem)
    aim = aim_for_file(problem, settings)
    searched = held_to_planned_lines(problem, work, aim.new) if settings.goal == "insert_only" else problem
    load_solver([*startup.USUAL, *startup.parts_for(searched, args.algorithm)])
    with _cancel_on_interrupt() as cancel:
        solution = _search(searched, aim, settings, args, cancel)
    if cancel.is_set():
        note("interrupted: this is the best plan so far")

    from agent.report.figures import rivals
    from agent.report.findings import Findings
    from agent.report.schedule import schedule_of

    schedule = schedule_of(problem, solution.plan.sequence, clock, aim)
    findings = Findings(
        args.file.name, schedule, solution, rivals(problem, solution, given), settings.date_guard
    )
    if args.json:
        _print_json(solution)
    else:
        _print_tables(findings, solution)
    write_outputs(args, work, findings)
    return _INTERRUPTED if cancel.is_set() else 0


def _search(
    problem: "Problem", aim: "Aim", settings: "Settings", args: argparse.Namespace, cancel: threading.Event
) -> "Solution":
    from agent.planning.search import choice_seconds, search_problem
    from line_model import ProblemError

    # The default time limit would make a run with an evaluation limit depend on the machine's speed.
    timed = settings.max_evaluations is None or "time_limit" in settings.model_fields_set
    seconds = settings.time_limit, choice_seconds(problem, aim, _CHOICE_SHARE * settings.time_limit)
    try:
        with _progress_bar() as progress:
            return search_problem(
                problem,
                aim,
                settings,
                seconds if timed else None,
                cancel,
                algorithm=args.algorithm,
                progress=progress,
            )
    except ProblemError as error:
        raise InputError(f"{args.file}: {error}") from None


@contextmanager
def _cancel_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C ends the search, and what it has found is kept."""
    cancel = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _progress_bar() -> Iterator[Callable[[float, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    columns = ("Searching", BarColumn(), TaskProgressColumn(), "{task.fields[evaluations]:,} evaluations")
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1.0, evaluations=0)
        yield lambda fraction, evaluations: bar.update(task, completed=fraction, evaluations=evaluations)


def _print_json(solution: "Solution") -> None:
    document = {
        "plan": plan_json(solution.plan),
        "front": list(map(plan_json, solution.front)),
        "evaluations": solution.evaluations,
        "seconds": solution.seconds,
    }
    print(json.dumps(document))


def _print_tables(findings: "Findings", solution: "Solution") -> None:
    from agent.report import figures, terminal

    terminal.print_outline(findings.schedule)
    terminal.print_figures(figures.block_figures(findings.schedule))
    terminal.print_figures(figures.score_figures(findings.schedule, findings.rivals))
    terminal.print_makespan(findings.schedule)
    terminal.say(figures.search_summary(solution))
    sequences = {f"{line}=": ids for line, ids in solution.plan.sequences.items()} or {
        "": solution.plan.sequence
    }
    for line, ids in sequences.items():
        terminal.say(f"Sequence: {line}{figures.sequence_text(ids)}")
