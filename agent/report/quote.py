"""The agent's answer to a quote, for the terminal."""

from datetime import datetime, tzinfo

from agent.messages.outbound import QuoteAnswer
from agent.report import wording
from agent.report.figures import Figures
from agent.report.terminal import print_figures, say
from agent.text import printable


def local_time(instant: str, zone: tzinfo) -> str:
    return f"{datetime.fromisoformat(instant).astimezone(zone):%d %b %H:%M}"


def print_quote(answer: QuoteAnswer, zone: tzinfo, *, is_cut: bool = False) -> None:
    def local(instant: str) -> str:
        return local_time(instant, zone)

    say(f"The order would be done at {local(answer.completion_time)} {zone}. Nothing has been changed.")
    if answer.promise_time:
        say(f"It can be promised for {local(answer.promise_time)} with 90% confidence.")
    say("")
    columns = {
        "#": [str(block.position) for block in answer.blocks],
        "Block": [block.id for block in answer.blocks],
        "Done": [local(block.completion_time) for block in answer.blocks],
    }
    spans = [block.completion_p10_p90 or block.completion_range for block in answer.blocks]
    first, last = ("1 in 10 by", "9 in 10 by") if answer.promise_time else ("At best", "At worst")
    columns |= {first: [local(span[0]) for span in spans], last: [local(span[1]) for span in spans]}
    if any(block.on_time_chance is not None for block in answer.blocks):
        columns["On time"] = [wording.forecast_chance(block.on_time_chance) for block in answer.blocks]
    if any(block.late for block in answer.blocks):
        columns["Remark"] = [
            f"{wording.delay(block.late_by)} late" if block.late else "" for block in answer.blocks
        ]
    print_figures(Figures(columns, words=("Block", "Remark")))
    print_effects(answer)
    if is_cut:
        say("The broker's size limit has cut this answer short, so its lists may be incomplete.")
    elif not answer.newly_late:
        say("No other block would become late.")


def print_effects(answer: QuoteAnswer) -> None:
    """What the order would do to the other blocks."""
    for other in answer.newly_late:
        say(f"Block {printable(other.id)} would become {wording.delay(other.minutes)} late.")
    for risky in answer.newly_at_risk:
        if all(risky.id != other.id for other in answer.newly_late):
            before, after = map(wording.forecast_chance, (risky.before, risky.on_time_chance))
            say(f"Block {printable(risky.id)} would be at risk, with a chance of {after} and not {before}.")
