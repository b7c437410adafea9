"""The agent's answer to a quote, for the terminal."""

from datetime import datetime, tzinfo

from agent.messages.outbound import QuoteAnswer
from agent.report import wording
from agent.report.figures import Figures
from agent.report.terminal import print_figures, say
from agent.text import printable


def print_quote(answer: QuoteAnswer, zone: tzinfo, *, is_cut: bool = False) -> None:
    def local(instant: str) -> str:
        return f"{datetime.fromisoformat(instant).astimezone(zone):%d %b %H:%M}"

    say(f"The order would be done at {local(answer.completion_time)} {zone}. Nothing has been changed.\n")
    columns = {
        "#": [str(block.position) for block in answer.blocks],
        "Block": [block.id for block in answer.blocks],
        "Done": [local(block.completion_time) for block in answer.blocks],
        "At best": [local(block.completion_range[0]) for block in answer.blocks],
        "At worst": [local(block.completion_range[1]) for block in answer.blocks],
    }
    if any(block.late for block in answer.blocks):
        columns["Remark"] = [
            f"{wording.delay(block.late_by)} late" if block.late else "" for block in answer.blocks
        ]
    print_figures(Figures(columns, words=("Block", "Remark")))
    for other in answer.newly_late:
        say(f"Block {printable(other.id)} would become {wording.delay(other.minutes)} late.")
    if is_cut:
        say("The broker's size limit has cut this answer short, so its lists may be incomplete.")
    elif not answer.newly_late:
        say("No other block would become late.")
