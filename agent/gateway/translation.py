"""What one gateway message comes to."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from agent.messages.inbound import StationEvent

Verdict = Literal["changed", "unchanged", "outdated", "bad quality", "waiting", "unreadable"]


class Remark(NamedTuple):
    """What became of one reading, or of the whole message if there is no tag."""

    tag: str | None
    verdict: Verdict
    detail: str = ""


@dataclass
class Translation:
    """`stored` and `passing` are changes to the memory. Only the first has to survive a restart."""

    events: list[tuple[int, StationEvent]] = field(default_factory=list)
    stored: dict[str, Any] = field(default_factory=dict)
    passing: dict[str, Any] = field(default_factory=dict)
    heard: set[int] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    unmapped: list[str] = field(default_factory=list)

    def remark(self, tag: str | None, verdict: Verdict, detail: str = "") -> None:
        self.remarks.append(Remark(tag, verdict, detail))

    @property
    def outcome(self) -> Literal["accepted", "duplicate", "rejected", "ignored"]:
        verdicts = {remark.verdict for remark in self.remarks}
        if "unreadable" in verdicts:
            return "rejected"
        if self.stored:
            return "accepted"
        return "duplicate" if verdicts & {"unchanged", "outdated"} else "ignored"
