"""Orders, commands and plans in words: once for the line, and once for each block that they concern."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from agent.history.chronicle.differences import differences
from agent.history.facts import Change, Facts, Mention, Words
from agent.line import entries
from agent.line.entries import BlockSpec
from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage, PlannedBlock
from agent.report.wording import counted

Waiting = Mapping[str, BlockSpec]

_MOST_NAMED, _REQUESTS_KEPT = 5, 20
_REMOVALS = {
    "waiting": "Sent {} back to waiting.",
    "scrap": "Scrapped {}.",
    "built": "Said that {} is built.",
}


@dataclass
class Clerk:
    """Writes down who changed what."""

    senders: list[str] = field(default_factory=list)
    """The first few names behind the changes that the next plan will answer."""
    recent: list[tuple[str, Words]] = field(default_factory=list)
    """The last requests by their ids, so that an undo can say what it takes back."""

    def note_request(self, seq: int, record: entries.Record, waiting: Waiting, facts: Facts) -> None:
        """`waiting` is as it was before the entry."""
        entry, sender = record.entry, record.sender
        told = self._undoing(entry) or _told(entry, waiting, is_sent=sender is not None)
        if told:
            kind, words = told
            request: str | None = getattr(entry, "id", None)
            via = sender.via if sender else "unrecorded" if request else "agent"
            facts.changes.append(
                Change(seq, record.now, kind, request, via, sender.by if sender else "", words)
            )
            facts.mentions += _mentions(seq, entry, waiting)
            if request and kind != "undo":
                self.recent = [*self.recent, (request, words)][-_REQUESTS_KEPT:]
            if sender and sender.by and request:
                self.senders = list(dict.fromkeys([*self.senders, sender.by]))[:_MOST_NAMED]

    def note_plan(self, seq: int, now: float, plan: PlanMessage, new: Collection[str], facts: Facts) -> None:
        summary = plan.explanation.summary
        behind = f" Asked for by {', '.join(self.senders)}." if self.senders and plan.requests else ""
        words = (f"Plan {plan.version}. {summary}{behind}",)
        facts.changes.append(Change(seq, now, "plan", None, "agent", "", words))
        cause = f"{summary.partition(': ')[0]}.{behind}"
        for position, block in enumerate(plan.blocks, 1):
            if block.id in new or block.moved_places:
                placed = (f"Plan {plan.version} ", *_placing(block, position, block.id in new), f". {cause}")
                facts.mentions.append(
                    Mention(block.id, seq, "planned" if block.id in new else "moved", placed)
                )
        self.senders = []

    def _undoing(self, entry: entries.Entry) -> tuple[str, Words] | None:
        if not isinstance(entry, entries.ChangeUndone):
            return None
        return "undo", ("Undid this: ", *dict(self.recent).get(entry.request, (f"request {entry.request}.",)))


def _placing(block: PlannedBlock, position: int, is_new: bool) -> Words:
    way = f"{counted(abs(block.moved_places), 'place')} {'later' if block.moved_places > 0 else 'earlier'}"
    move = f"put it at position {position}" if is_new else f"moved it {way}, to position {position}"
    return f"{move}, to be built by ", parse_instant(block.completion_time)


def _told(entry: entries.Entry, waiting: Waiting, *, is_sent: bool) -> tuple[str, Words] | None:
    match entry:
        case entries.OrderAccepted(reason=reason):
            what = counted(len(entry.blocks), "urgent block" if reason == "urgent_order" else "block")
            return "order", (f"Ordered {what}: {_named([block.id for block in entry.blocks])}.",)
        case entries.PlanReplaced():
            return "order", (f"Replaced the planned work: {_replacement(entry, waiting)}.",)
        case entries.BlockCancelled():
            return "cancel", (f"Cancelled {entry.block}.",)
        case entries.BlockRevised(block=block):
            return entry.reason, (f"Changed {block.id}: ", *differences(waiting[block.id], block), ".")
        case entries.BlockMoved():
            return "move", (f"Moved {entry.block} {_from_and_to(entry, waiting)}.",)
        case entries.RescheduleRequested():
            return "reschedule", ("Asked for a new plan.",)
        case entries.AlternativeChosen():
            return "choose", (f"Chose an alternative plan, which begins {_named(entry.sequence)}.",)
        case entries.LineSynced():
            return "sync", (f"Stated what is on the line: {_line(entry)}.",)
        case entries.BlockRemoved():
            return "remove", (_REMOVALS[entry.to].format(entry.block),)
        case entries.OutageReported() if is_sent:
            state = "is down" if entry.down else "works again"
            return "breakdown", (f"Reported that station {entry.station} {state}.",)
    return _setting(entry)


def _setting(entry: entries.Entry) -> tuple[str, Words] | None:
    match entry:
        case entries.StationsAdded():
            added = [name for number, name in enumerate(entry.after, 1) if number not in entry.numbers]
            text = f"The settings added {counted(len(added), 'station')}: {_named(added)}."
        case entries.BuffersSet():
            text = f"The settings changed the buffers to {', '.join(map(str, entry.buffers)) or 'none'}."
        case entries.SpacingSet():
            rules = [f"at most {rule.at_most} {rule.kind} in any {rule.in_any}" for rule in entry.spacing]
            text = f"The settings changed the spacing to {', '.join(rules) or 'none'}."
        case entries.StoreRestored():
            text = "The agent started on a copy of its store, so later entries may be lost."
        case _:
            return None
    return "settings", (text,)


def _mentions(seq: int, entry: entries.Entry, waiting: Waiting) -> Iterator[Mention]:
    match entry:
        case entries.OrderAccepted() | entries.PlanReplaced():
            yield from (_given(seq, block, waiting) for block in entry.blocks)
            for block_id in entry.dropped if isinstance(entry, entries.PlanReplaced) else ():
                yield Mention(block_id, seq, "cancelled", ("Dropped from the planned work.",))
        case entries.BlockCancelled():
            yield Mention(entry.block, seq, "cancelled", ("Cancelled.",))
        case entries.BlockRevised():
            yield _given(seq, entry.block, waiting)
        case entries.BlockMoved():
            yield Mention(entry.block, seq, "changed", (f"Moved it {_from_and_to(entry, waiting)}.",))
        case entries.ChangeUndone():
            yield from _undone(seq, entry, waiting)
        case entries.BlockRemoved():
            yield Mention(entry.block, seq, "corrected", (_REMOVALS[entry.to].format("it"),))
        case entries.LineSynced():
            places = {block: f"is on station {n}" for n, block in enumerate(entry.stations, 1) if block}
            for number, queue in enumerate(entry.buffers, 1):
                places |= dict.fromkeys(queue, f"is in the buffer after station {number}")
            places |= dict.fromkeys(entry.waiting, "still waits") | dict.fromkeys(entry.built, "is built")
            for block_id, place in places.items():
                yield Mention(block_id, seq, "corrected", (f"Said that it {place}.",))


def _given(seq: int, block: BlockSpec, waiting: Waiting) -> Mention:
    if block.id in waiting:
        return Mention(block.id, seq, "changed", ("Changed: ", *differences(waiting[block.id], block), "."))
    how = " as urgent" * block.urgent + " for rework" * block.rework
    due = (", wanted by ", block.due.wanted_by) if block.due else ()
    return Mention(block.id, seq, "ordered", (f"Ordered{how}", *due, "."))


def _undone(seq: int, entry: entries.ChangeUndone, waiting: Waiting) -> Iterator[Mention]:
    undid = "Undid a change: "
    for block in entry.blocks:
        words = differences(waiting[block.id], block) if block.id in waiting else ("it waits again",)
        yield Mention(block.id, seq, "changed", (undid, *words, "."))
    for block_id in waiting.keys() - entry.sequence:
        yield Mention(block_id, seq, "cancelled", (f"{undid}it is no longer ordered.",))


def _from_and_to(entry: entries.BlockMoved, waiting: Waiting) -> str:
    old, new = (list(order).index(entry.block) + 1 for order in (waiting, entry.sequence))
    is_pinned = any(block.id == entry.block and block.pin for block in entry.blocks)
    return f"from position {old} to {new}" + ", and pinned it there" * is_pinned


def _replacement(entry: entries.PlanReplaced, waiting: Waiting) -> str:
    groups = {
        "added": [block.id for block in entry.blocks if block.id not in waiting],
        "changed": [block.id for block in entry.blocks if block.id in waiting],
        "dropped": entry.dropped,
    }
    parts = [f"{verb} {_named(ids)}" for verb, ids in groups.items() if ids]
    return "; ".join(parts + ["changed the order"] * (entry.sequence is not None)) or "nothing differed"


def _line(sync: entries.LineSynced) -> str:
    occupants = [f"{block} on station {number}" for number, block in enumerate(sync.stations, 1) if block]
    parts = [", ".join(occupants) or "every station is empty"]
    parts += [f"{_named(ids)} after station {number}" for number, ids in enumerate(sync.buffers, 1) if ids]
    parts += [
        f"{_named(ids)} {how}" for how, ids in (("waiting", sync.waiting), ("built", sync.built)) if ids
    ]
    return "; ".join(parts)


def _named(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
