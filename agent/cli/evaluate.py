"""`panelline evaluate`: score one sequence."""

import argparse
import json

from agent.cli.file_options import add_file_options, problem_from
from agent.cli.layout_flags import add_layout_flags
from agent.cli.options import add_config_option, settings_from
from agent.cli.outputs import add_output_options, check_outputs, plan_json, write_outputs
from agent.cli.sequence_flag import add_sequence_flag, plan_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sequence_flag(parser)
    add_output_options(parser)
    add_config_option(parser)
    add_layout_flags(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.planning.search import aim_for_file
    from agent.report import figures, terminal
    from agent.report.findings import Findings
    from agent.report.schedule import schedule_of

    check_outputs(args)
    settings = settings_from(args)
    work, problem, clock = problem_from(args, settings)
    schedule = schedule_of(problem, plan_from(args, work, problem), clock, aim_for_file(problem, settings))
    if args.json:
        print(json.dumps(plan_json(schedule.score)))
    else:
        name = "File's order" if args.sequence is None else "Given order"
        terminal.print_outline(schedule)
        terminal.print_figures(figures.block_figures(schedule))
        terminal.print_figures(figures.score_figures(schedule, {name: schedule.score}))
        terminal.print_makespan(schedule)
    write_outputs(args, work, Findings(args.file.name, schedule))
    return 0
