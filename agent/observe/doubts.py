"""Doubts in plain words, each with the commands that would settle it."""

import shlex
from collections.abc import Sequence

from agent.line.doubts import Cause, Doubt
from agent.messages.instants import format_instant
from agent.messages.outbound import BufferStatus, DoubtKind, DoubtMessage, Remedy
from agent.observe.gateway_faults import GatewayFault

_MOST_NAMED = 5
_MOST_LISTED = 200  # ids in one command

_WORDS: dict[Cause, tuple[DoubtKind, str]] = {
    "stray": (
        "unexplained_report",
        "Station {reporter} reported that {read} {event}, but that fits no block there. Nothing was moved.",
    ),
    "misread": (
        "misread",
        "Station {reporter} reported that {read} {event}, but block {block} was due there. "
        "It is taken for a misread of {block}.",
    ),
    "out_of_turn": (
        "unconfirmed",
        "Block {block} is {where} out of turn, by one report that may be a misread.",
    ),
    "mid_line": (
        "unconfirmed",
        "Block {block} is {where} by one report that may be a misread. It was not seen before.",
    ),
    "unknown": (
        "unconfirmed",
        "Block {block} {where} is in no order, and its one report may be a misread.",
    ),
    "rework": (
        "unconfirmed",
        "Block {block} was built, and is taken to be {where} for rework, "
        "by one report that may be a misread.",
    ),
    "went_back": (
        "unconfirmed",
        "Block {block} is taken to have gone back to station {station}, by one report that may be a misread.",
    ),
    "unnamed": (
        "unconfirmed",
        "The block {where} was read as {read}. It is taken to be {block}, which was due there.",
    ),
    "unseen": (
        "missing",
        "Block {block} should be {where}, but a station that saw the block behind it has not "
        "seen it. It may have been taken off the line.",
    ),
    "vanished": (
        "missing",
        "Block {block} has not been seen since {seen}, and the block behind it has gone past. "
        "It is taken to be off the line, and does not count as built.",
    ),
    "pushed_off": (
        "presumed_built",
        "Block {block} counts as built because later blocks have moved up, but it was last seen at {seen}.",
    ),
    "not_taken_off": (
        "presumed_built",
        "Block {block} counts as built, although the last station never reported that it left.",
    ),
    "left_out": (
        "presumed_built",
        "Block {block} counts as built because a sync left it out, but it was last seen at {seen}.",
    ),
    "one_report": (
        "presumed_built",
        "Block {block} counts as built by a single report, of {seen}, which may be a misread.",
    ),
    "overdue": (
        "overdue",
        "Block {block} has been {where} for far longer than it needs, with no report.",
    ),
    "not_loaded": (
        "not_loaded",
        "Block {block} is next and station 1 is empty, but no report of it has come for far too long. "
        "It may have been loaded or built with its reports lost.",
    ),
    "gap": (
        "gap",
        "Block {block} turned up after a gap in the reports. The blocks planned before it may have been "
        "built unseen: {others}.",
    ),
}
_FATES = {"waiting": "Put {} back to waiting", "scrap": "Scrap {}", "built": "Count {} as built"}


class DoubtWriter:
    """`occupants` holds the id that the agent has on each station, or None."""

    def __init__(
        self, line: str, occupants: Sequence[str | None], buffers: Sequence[BufferStatus] = ()
    ) -> None:
        self._line_flag = [] if line == "A" else ["--line", line]
        self._occupants = list(occupants)
        self._buffered = {buffer.after: buffer.blocks for buffer in buffers}

    def write(self, doubt: Doubt) -> DoubtMessage:
        kind, words = _WORDS[doubt.cause]
        report, more = doubt.report, len(doubt.others) - _MOST_NAMED
        text = words.format(
            block=doubt.block,
            station=doubt.station,
            where=f"{'in the buffer before' if doubt.in_buffer else 'on'} station {doubt.station}",
            reporter=report and report.station,
            read=report and report.read,
            event=report and report.event,
            seen=f"station {report.station}" if report else "an earlier sync",
            others=", ".join(doubt.others[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else ""),
        )
        # A block that no order names has no times to wait with.
        remedies = tuple(
            each for each in self._remedies(doubt) if doubt.is_ordered or each.fields.get("to") != "waiting"
        )
        return DoubtMessage(
            kind=kind,
            text=text,
            block=doubt.block or (report.read if report else None),
            station=doubt.station,
            since=format_instant(doubt.since),
            command=remedies[0].command,
            remedies=remedies,
        )

    def write_fault(self, fault: GatewayFault) -> DoubtMessage:
        """It ends only with its cause. Its remedy keeps the line going meanwhile."""
        remedy = self._sync("If blocks have moved meanwhile, correct and send", self._occupants)
        if fault.block:
            remedy = self._remedy(
                f"Cancel {fault.block}", "cancel", {"block": fault.block}, [], [fault.block]
            )
        return DoubtMessage(
            kind=fault.kind,
            text=fault.text,
            block=fault.block,
            station=min(fault.stations, default=None),
            since=format_instant(fault.since),
            command=remedy.command,
            remedies=(remedy,),
        )

    def _remedies(self, doubt: Doubt) -> tuple[Remedy, ...]:
        as_shown = self._sync("If the stations are as shown", self._occupants)
        block = doubt.block or ""
        match doubt.cause:
            case "vanished" | "pushed_off" | "left_out":
                return self._removals(block, "waiting", "scrap", "built")
            case "not_taken_off" | "one_report":
                return self._removals(block, "built", "waiting", "scrap")
            case "unseen":
                return *self._removals(block, "waiting", "scrap"), as_shown
            case "overdue":
                return as_shown, *self._removals(block, "waiting", "scrap", "built")
            case "out_of_turn" | "mid_line":
                return as_shown, *self._removals(block, "waiting")
            case "not_loaded":
                loaded = self._sync(f"If {block} is on station 1", [block, *self._occupants[1:]])
                return loaded, *self._removals(block, "built"), as_shown
            case "gap":
                built = doubt.others[:_MOST_LISTED]
                return self._sync("If they were built", self._occupants, built), as_shown
        return (as_shown,)

    def _removals(self, block: str, *fates: str) -> tuple[Remedy, ...]:
        return tuple(
            self._remedy(
                _FATES[to].format(block), "remove", {"block": block, "to": to}, ["--to", to], [block]
            )
            for to in fates
        )

    def _sync(self, label: str, occupants: Sequence[str | None], built: Sequence[str] = ()) -> Remedy:
        fields: dict[str, object] = {"stations": occupants} | ({"built": built} if built else {})
        flags = [f"--built={','.join(built)}"] if built else []
        if self._buffered:
            fields["buffers"] = [self._buffered.get(after, ()) for after in range(1, len(occupants))]
            flags += [f"--in-buffer={after}={','.join(blocks)}" for after, blocks in self._buffered.items()]
        return self._remedy(label, "sync", fields, flags, [block or "-" for block in occupants])

    def _remedy(
        self, label: str, name: str, fields: dict[str, object], flags: list[str], ids: list[str]
    ) -> Remedy:
        flags = [*flags, *self._line_flag]
        looks_like_a_flag = any(each.startswith("-") and each != "-" for each in ids)
        words = [*flags, "--", *ids] if looks_like_a_flag else [*ids, *flags]
        command = shlex.join(["panelline", name, *words])
        return Remedy(label=label, command=command, topic=f"commands/{name}", fields=fields)
