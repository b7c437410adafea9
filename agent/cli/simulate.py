"""`panelline simulate`: check a plan by running it with sampled durations."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from agent.cli.file_options import add_file_options, problem_from
from agent.cli.layout_flags import add_layout_flags
from agent.cli.options import add_config_option, settings_from
from agent.cli.outputs import add_output_options, check_outputs, plan_json, write_outputs
from agent.cli.sequence_flag import add_sequence_flag, plan_from
from agent.errors import InputError

if TYPE_CHECKING:
    from line_model.simulation import Simulation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sequence_flag(parser)
    parser.add_argument("--runs", type=int, default=10_000, metavar="N", help="how often to run it (10000)")
    parser.add_argument("--seed", type=int, metavar="N", help="of the random durations (0)")
    add_output_options(parser)
    add_config_option(parser)
    add_layout_flags(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.report import figures, terminal, wording
    from agent.report.findings import Findings
    from agent.report.schedule import schedule_of
    from line_model.simulation import MOST_RUNS, simulate

    if not 1 <= args.runs <= MOST_RUNS:
        raise InputError(f"--runs must be from 1 to {MOST_RUNS:,}")
    check_outputs(args)
    settings = settings_from(args)
    work, problem, clock = problem_from(args, settings)
    sequence = plan_from(args, work, problem)
    simulation = simulate(problem, sequence, runs=args.runs, seed=settings.seed)
    schedule = schedule_of(problem, sequence, clock)
    if args.json:
        print(json.dumps(_as_json(simulation)))
    else:
        terminal.print_outline(schedule)
        terminal.print_figures(figures.block_figures(schedule, simulation))
        terminal.print_figures(figures.simulation_figures(schedule, simulation))
        terminal.say(f"{wording.counted(simulation.runs, 'run')} with seed {simulation.seed}.")
    write_outputs(args, work, Findings(args.file.name, schedule, simulation=simulation))
    return 0


def _as_json(simulation: "Simulation") -> dict[str, Any]:

    return {
        "makespan": simulation.makespan._asdict(),
        "satisfaction": simulation.satisfaction,
        "errors": {"makespan": simulation.makespan_error, "satisfaction": simulation.satisfaction_error},
        "blocks": [asdict(block) | {"completion": block.completion._asdict()} for block in simulation.blocks],
        "plan": plan_json(simulation.plan),
        "runs": simulation.runs,
        "seed": simulation.seed,
    }
