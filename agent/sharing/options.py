"""The ways to place an order, each with the lines' own quotes for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from agent.errors import InputError, ServiceError
from agent.messages.instants import parse_instant
from agent.messages.outbound import QuoteAnswer, Reply
from agent.mqtt.request import new_request_id
from agent.sharing.estimate import LineEstimate, split
from agent.sharing.groups import Group, blocks_for
from agent.sharing.order import Agents, Shares
from agent.sharing.survey import Survey

_SPLITS = 2


@dataclass(frozen=True)
class Option:
    """One way to place the blocks, and what each line answered for its share."""

    shares: Shares
    replies: Mapping[str, Reply | ServiceError]
    is_estimated_best: bool = False

    @property
    def quotes(self) -> dict[str, QuoteAnswer]:
        replies = self.replies.items()
        return {line: reply.quote for line, reply in replies if isinstance(reply, Reply) and reply.quote}

    @property
    def is_quoted(self) -> bool:
        return self.quotes.keys() == self.shares.keys()

    @property
    def rejections(self) -> dict[str, str]:
        replies = self.replies.items()
        return {line: reply.error for line, reply in replies if isinstance(reply, Reply) and reply.error}

    @property
    def silent(self) -> list[str]:
        return [line for line, reply in self.replies.items() if isinstance(reply, ServiceError)]

    @property
    def cost(self) -> tuple[int, int, int, float]:
        """The order's own lateness counts first, then the others that it makes late, then its finish."""
        quotes = self.quotes.values()
        late = [block.late_by for quote in quotes for block in quote.blocks if block.late]
        finish = max(parse_instant(quote.completion_time) for quote in quotes)
        return len(late), round(sum(late)), sum(len(quote.newly_late) for quote in quotes), finish // 60


class Rejected(InputError):
    """A line's agent refuses its share. `error` counts the share's blocks from 0."""

    def __init__(self, line: str, share: Sequence[str], error: str) -> None:
        super().__init__(f"line {line!r}: {error}")
        self.line, self.share, self.error = line, share, error


def options_for(groups: Sequence[Group], survey: Survey, agents: Agents) -> list[Option]:
    """The whole order on each line that can take it, and the best splits."""
    order = survey.order
    able = [line for line in order.lines if all(line in group.lines for group in groups)]
    whole = dict.fromkeys(able, tuple(survey.unplaced))
    estimates = {line: LineEstimate(order, line) for line in order.lines}
    shares = first = split(order, groups, estimates)
    if order.kind == "plan":
        # A quote supposes urgent work, so here it only shows whether the lines would take their shares.
        if not (only := _quoted(shares, survey, agents)).rejections:
            return [only]
        return [only, *_each_alone(_quoted(whole, survey, agents))]
    options = _each_alone(_quoted(whole, survey, agents))
    for _ in range(_SPLITS):
        if any(option.shares == shares for option in options):
            break
        is_answering = not any(option.silent for option in options)
        options.append(_quoted(shares, survey, agents) if is_answering else Option(shares, {}))
        shares = split(order, groups, estimates | _corrected(estimates, options[-1], survey))
    return [replace(option, is_estimated_best=option.shares == first) for option in options]


def best_of(options: Sequence[Option]) -> Option:
    """By the quotes, or without them by the lines' states. Raises Rejected if the lines refuse every way."""
    possible = [option for option in options if not option.rejections]
    if not possible:
        line, error = next(iter(options[-1].rejections.items()))
        raise Rejected(line, options[-1].shares[line], error)
    if not all(option.is_quoted for option in possible):
        return next((option for option in possible if option.is_estimated_best), possible[0])
    return min(possible, key=lambda option: option.cost)


def _quoted(shares: Shares, survey: Survey, agents: Agents) -> Option:
    payloads = {
        line: {"id": new_request_id("quote"), "blocks": blocks_for(line, share, survey)}
        for line, share in shares.items()
    }
    return Option(shares, agents.ask("commands/quote", payloads))


def _each_alone(together: Option) -> list[Option]:
    return [Option({line: share}, {line: together.replies[line]}) for line, share in together.shares.items()]


def _corrected(
    estimates: Mapping[str, LineEstimate], option: Option, survey: Survey
) -> dict[str, LineEstimate]:
    """An agent knows of more than its state tells, such as a frozen zone. Its quote shows what that costs."""
    corrected = {}
    for line, quote in option.quotes.items():
        timebase, estimated = survey.order.lines[line].timebase, estimates[line].load(option.shares[line])
        delay = timebase.minutes(parse_instant(quote.completion_time)) - timebase.minutes(estimated.finish)
        corrected[line] = LineEstimate(survey.order, line, max(0.0, delay))
    return corrected
