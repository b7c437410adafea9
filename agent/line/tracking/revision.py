"""The search for a cheaper account. It goes by small moves, for as long as one of them saves anything."""

from collections.abc import Collection, Iterator

from agent.line.tracking import moves
from agent.line.tracking.account import Account
from agent.line.tracking.costs import CORRECTED, LOST, Costs, disordered_pairs, misfits
from agent.line.tracking.passage import Key, Passage
from agent.line.tracking.report import Report
from agent.line.tracking.roster import Roster

_MOST_MOVES = 6
_STRAYS_RETRIED, _GUESSES_RETRIED = 4, 3
_SAVING = 1e-6
_SUSPECT = 1.0  # the cost from which a block that only one station has named may be a ghost


class Revision:
    """One report's effect on the account. `unsure` holds the numbers of recent reports that were a guess."""

    def __init__(self, costs: Costs, roster: Roster, unsure: Collection[int]) -> None:
        self._costs, self._roster, self._unsure = costs, roster, unsure

    def placed(self, account: Account, report: Report) -> tuple[Account, bool]:
        """The account with a new report in its best place, and whether that place was a guess."""
        believed = moves.at_face_value(account, report, self._roster)
        if believed and (added := self._costs.of_mishaps(believed) - self._costs.of_mishaps(account)) <= LOST:
            return believed, added >= LOST
        return self._best_place(account, report), True

    def corrected(self, account: Account, report: Report, wrong: list[Report]) -> Account | None:
        """The account with the report in place of the wrong ones, unless both are likelier to be true."""
        instead = self._best_place(account.without(wrong), report)
        both = self._best_place(account, report)
        return instead if self._costs.of(instead) + CORRECTED < self._costs.of(both) else None

    def improved(self, account: Account, news: Report | None) -> Account:
        if self._costs.of_mishaps(account) < LOST:
            return account
        cost = self._costs.of(account)
        for _ in range(_MOST_MOVES):
            best = min(self._neighbours(account, news), key=self._costs.of, default=account)
            if (lower := self._costs.of(best)) > cost - _SAVING:
                break
            account, cost = best, lower
        return account

    def suspects(self, account: Account) -> list[int]:
        """The indexes of the passages that may not be the block that they are taken for."""
        costs = zip(account.passages, self._costs.by_passage(account), strict=True)
        return [
            index
            for index, (passage, cost) in enumerate(costs)
            if not passage.is_identified and (cost >= _SUSPECT or passage.skipped)
        ]

    def _best_place(self, account: Account, report: Report, barred: Key | None = None) -> Account:
        return min(moves.placements(account, report, self._roster, barred), key=self._costs.of)

    def _neighbours(self, account: Account, news: Report | None) -> Iterator[Account]:
        reports = self._worth_moving(account, news)
        for report in reports:
            yield from moves.placements(self._without(account, report), report, self._roster)
        for block_id in dict.fromkeys(report.means[0] for report in reports if len(report.means) == 1):
            if len(disbelieved := _disbelieved(account, block_id)) > 1:
                yield from moves.gatherings(account.without(disbelieved), block_id, disbelieved, self._roster)
        if news and len(news.means) == 1 and self._roster.track.places_before[news.station]:
            yield from self._handed_over(account, news)
        for index in self._worth_dissolving(account, news):
            yield self._dissolved(account, index)
        if reports and (disordered := disordered_pairs(account, self._costs)):
            yield self._resorted(account)
            for index in disordered:
                yield from moves.relocations(account, index)

    def _handed_over(self, account: Account, news: Report) -> Iterator[Account]:
        """Out of a buffer, a misread of the block behind looks sound. So the whole stay may move."""
        for passage in account.passages:
            if news in passage.trace.misread:
                stay = [report for report in passage.reports if report.station == news.station]
                yield from moves.gatherings(account.without(stay), news.means[0], stay, self._roster)

    def _worth_moving(self, account: Account, news: Report | None) -> list[Report]:
        """The newest strays, and the guesses that the news bears on."""
        guesses = [
            report
            for passage in account.passages
            for report in passage.reports
            if report.number in self._unsure
            and news
            and (abs(report.station - news.station) <= 1 or report.means == news.means)
        ]
        guesses = sorted(guesses)[-_GUESSES_RETRIED:]
        near = (each for each in account.passages if news and news in each.reports)
        ousted = (report for passage in near for report in misfits(passage))
        return list(dict.fromkeys([*account.strays[-_STRAYS_RETRIED:], *guesses, *ousted]))

    def _worth_dissolving(self, account: Account, news: Report | None) -> list[int]:
        """News of a block bears only on the suspects beside it."""
        suspects, passages = self.suspects(account), account.passages
        if news is None or not suspects:
            return suspects
        holder = next((n for n, passage in enumerate(passages) if news in passage.reports), len(passages) - 1)
        return [index for index in suspects if abs(index - holder) <= 1]

    def _without(self, account: Account, report: Report) -> Account:
        """A report that took a block back may also have put it behind others."""
        was_return = any(each is report for passage in account.passages for each, _ in passage.trace.returns)
        return self._resorted(account.without([report])) if was_return else account.without([report])

    def _resorted(self, account: Account) -> Account:
        """Each block goes ahead of the first one that the stations saw after it. This can move whole runs."""
        disorder, ordered = self._costs.disorder, list[Passage]()
        for passage in account.passages:
            later = (
                n for n, other in enumerate(ordered) if disorder(other, passage) > disorder(passage, other)
            )
            ordered.insert(next(later, len(ordered)), passage)
        return Account(tuple(ordered), account.strays)

    def _dissolved(self, account: Account, index: int) -> Account:
        """There was no such block, and its reports were about others. No-reads go first, to start one."""
        ghost, account = account.passages[index], account.dropping(index)
        for report in sorted(ghost.reports, key=lambda each: bool(each.means)):
            account = self._best_place(account, report, barred=ghost.key)
        return account


def _disbelieved(account: Account, block_id: str) -> list[Report]:
    """The reports that name the block and are not taken to be about it."""
    misread = (report for passage in account.passages for report in passage.trace.misread)
    return sorted(report for report in (*account.strays, *misread) if report.names(block_id))
