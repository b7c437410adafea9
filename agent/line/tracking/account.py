"""One explanation of the recent reports, and the small changes that lead to another."""

from collections.abc import Iterable
from typing import NamedTuple

from agent.line.tracking.passage import Passage
from agent.line.tracking.report import Report


class Account(NamedTuple):
    """The passages in line order, the furthest ahead first, and the reports that fit none of them."""

    passages: tuple[Passage, ...]
    strays: tuple[Report, ...]

    def replacing(self, index: int, passage: Passage) -> "Account":
        return Account((*self.passages[:index], passage, *self.passages[index + 1 :]), self.strays)

    def inserting(self, index: int, passage: Passage) -> "Account":
        return Account((*self.passages[:index], passage, *self.passages[index:]), self.strays)

    def dropping(self, index: int) -> "Account":
        return Account(self.passages[:index] + self.passages[index + 1 :], self.strays)

    def with_strays(self, reports: Iterable[Report]) -> "Account":
        return Account(self.passages, tuple(sorted((*self.strays, *reports))))

    def without(self, reports: Iterable[Report]) -> "Account":
        """A passage that nothing speaks for any more goes too."""
        numbers = {report.number for report in reports}
        passages = (passage.without(numbers) for passage in self.passages)
        return Account(
            tuple(passage for passage in passages if passage.reports or passage.statement),
            tuple(report for report in self.strays if report.number not in numbers),
        )
