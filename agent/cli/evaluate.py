"""`panelline evaluate`: score one sequence."""

import argparse
import json

from agent.cli.file_options import add_file_options, add_sequence_option, problem_from, sequence_from
from agent.cli.options import add_config_option, settings_from
from agent.cli.outputs import add_output_options, check_outputs, write_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sequence_option(parser)
    add_output_options(parser)
    add_config_option(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.messages.outbound import score_json
    from agent.planning.search import aim_for_file
    from agent.report import figures, terminal
    from agent.report.findings import Findings
    from agent.report.schedule import schedule_of

    check_outputs(args)
    settings = settings_from(args)
    work, problem, clock = problem_from(args, settings)
    schedule = schedule_of(problem, sequence_from(args, problem), clock, aim_for_file(problem, settings))
    if args.json:
        print(json.dumps(score_json(schedule.score)))
    else:
        name = "File's order" if args.sequence is None else "Given order"
        terminal.print_outline(schedule)
        terminal.print_figures(figures.block_figures(schedule))
        terminal.print_figures(figures.score_figures(schedule, {name: schedule.score}))
        terminal.print_makespan(schedule)
    write_outputs(args, work, Findings(args.file.name, schedule))
    return 0
