"""What `quote --lines` prints: the ways to place an order, side by side."""

import argparse
import json
from collections.abc import Mapping, Sequence
from datetime import tzinfo
from typing import Any

from agent.cli.file_options import note
from agent.cli.lines_output import cause_of, placement_figures
from agent.cli.submit_output import with_block_id
from agent.errors import InputError, ServiceError
from agent.files.account import some_of
from agent.messages.instants import parse_instant
from agent.report import terminal
from agent.report.figures import Figures
from agent.report.quote import local_time, print_effects
from agent.sharing.options import Option, Rejected, best_of
from agent.sharing.sending import Placement
from agent.sharing.survey import Survey


def print_comparison(
    args: argparse.Namespace,
    survey: Survey,
    options: Sequence[Option],
    silent: Mapping[str, str],
    zone: tzinfo,
) -> None:
    """Raises an error, after the comparison, if a line did not answer or none can take the order."""
    if earlier := [name for name in survey.order.allowed if not survey.needs_a_line(name)]:
        places = some_of([f"{name!r} (line {survey.locations(name)[0][0]!r})" for name in earlier])
        if not options:
            raise InputError(f"{args.file}: every block has been ordered already: {places}")
        note(f"the quotes leave out what has been ordered already: {places}")
    silent = {line: str(each.replies[line]) for each in options for line in each.silent} | dict(silent)
    quoted = sorted((option for option in options if option.is_quoted), key=lambda option: option.cost)
    if args.json:
        print(json.dumps({"options": list(map(_option_json, quoted)), "no_answer": sorted(silent)}))
    elif quoted:
        _print_options(quoted, zone)
    _note_lines_without_a_quote(survey, options)
    if silent:
        raise ServiceError("; ".join(silent.values()))
    try:
        best_of(options)
    except Rejected as rejected:
        raise InputError(f"{args.file}: {cause_of(rejected)}") from None


def _note_lines_without_a_quote(survey: Survey, options: Sequence[Option]) -> None:
    alone = {line: option for option in options if len(option.shares) == 1 for line in option.shares}
    for line in survey.order.lines:
        if line not in alone:
            note(f"line {line!r} cannot take the whole order, since some blocks are for other lines")
        elif error := alone[line].rejections.get(line):
            note(
                f"line {line!r} cannot take the whole order: {with_block_id(error, alone[line].shares[line])}"
            )


def _option_json(option: Option) -> dict[str, Any]:
    return {
        "completion_time": _latest(option, "completion_time"),
        "promise_time": _latest(option, "promise_time"),
        "lines": option.shares,
        "quotes": {line: quote.model_dump(mode="json") for line, quote in option.quotes.items()},
    }


def _latest(option: Option, field: str) -> str:
    instants = (getattr(quote, field) or quote.completion_time for quote in option.quotes.values())
    return max(instants, key=parse_instant)


def _print_options(options: Sequence[Option], zone: tzinfo) -> None:
    def name(option: Option) -> str:
        shares = option.shares
        return (
            f"All on {next(iter(shares))}"
            if len(shares) == 1
            else ", ".join(f"{len(shares[line])} on {line}" for line in shares)
        )

    # Two splits of the same sizes would look alike here, so only the better is shown.
    options = [each for place, each in enumerate(options) if name(each) not in map(name, options[:place])]
    quotes = [option.quotes.values() for option in options]
    columns = {
        "Lines": list(map(name, options)),
        "Done": [local_time(_latest(option, "completion_time"), zone) for option in options],
        "9 in 10 by": [local_time(_latest(option, "promise_time"), zone) for option in options],
        "Blocks late": [str(sum(block.late for quote in each for block in quote.blocks)) for each in quotes],
        "Others made late": [str(sum(len(quote.newly_late) for quote in each)) for each in quotes],
    }
    terminal.say(f"The best way comes first. Dates are in {zone}. Nothing has been changed.\n")
    terminal.print_figures(Figures(columns, words=("Lines",)))
    best = options[0]
    placements = {name: Placement(line, "not_sent") for line, share in best.shares.items() for name in share}
    terminal.print_figures(placement_figures(placements, best, zone))
    for quote in best.quotes.values():
        print_effects(quote)
