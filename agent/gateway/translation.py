"""What one gateway message comes to."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, cast

from agent.messages.inbound import StationEvent

Verdict = Literal["changed", "unchanged", "outdated", "bad quality", "waiting", "unreadable"]


class Remark(NamedTuple):
    """What became of one reading, or of the whole message if there is no tag."""

    tag: str | None
    verdict: Verdict
    detail: str = ""


class TagEvent(StationEvent):
    """A station event, with what only the tags can tell about it."""

    replaces: str | None = None
    """With `entered`: the id before, if the station stayed occupied and that block never finished."""
    implied: bool = False
    """With `left`: nothing shows it but the id that replaces this one."""
    undone: bool = False
    """With `left`: it did not happen after all."""
    resumes: bool = False
    """With `entered`: the id has come back, so the block may have been here all along."""
    after_gap: bool = False
    """It follows from the values found after a time unheard, so it happened at some moment in that time."""


@dataclass
class Translation:
    """`stored` and `passing` are changes to the memory. Only the first has to survive a restart."""

    events: list[tuple[int, TagEvent]] = field(default_factory=list)
    stored: dict[str, Any] = field(default_factory=dict)
    passing: dict[str, Any] = field(default_factory=dict)
    heard: set[int] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    unmapped: list[str] = field(default_factory=list)

    def remark(self, tag: str | None, verdict: Verdict, detail: str = "") -> None:
        self.remarks.append(Remark(tag, verdict, detail))

    def add(self, later: "Translation") -> None:
        self.events += later.events
        self.stored |= later.stored
        self.passing |= later.passing
        self.heard |= later.heard
        self.remarks += later.remarks
        self.unmapped += later.unmapped

    def over(self, memory: Mapping[str, Any]) -> Mapping[str, Any]:
        """The memory as it will be with these changes, and with those that are added later."""
        return ChainMap(self.passing, self.stored, cast(dict[str, Any], memory))

    @property
    def outcome(self) -> Literal["accepted", "duplicate", "rejected", "ignored"]:
        verdicts = {remark.verdict for remark in self.remarks}
        if "unreadable" in verdicts:
            return "rejected"
        if self.stored:
            return "accepted"
        return "duplicate" if verdicts & {"unchanged", "outdated"} else "ignored"
