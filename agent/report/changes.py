"""How a planner's list differs from what was waiting, in sentences."""

from collections.abc import Iterator, Sequence

from agent.messages.lists import Changes
from agent.report import wording

_MOST_NAMED = 40


def describe_changes(changes: Changes, lengths: dict[str, int]) -> Iterator[str]:
    """`lengths` is the reply's `cut`: the full length of each list that the broker's size limit shortened."""
    kinds = {
        "added": ("added", changes.added),
        "updated": ("updated", [f"{each.id} ({', '.join(each.fields)})" for each in changes.updated]),
        "dropped": ("dropped", changes.dropped),
        "skipped": ("skipped", [f"{each.id} ({_WHERE[each.where]})" for each in changes.skipped]),
        "kept_urgent": ("kept from urgent orders", changes.kept_urgent),
    }
    for field, (label, names) in kinds.items():
        if count := lengths.get(f"changes.{field}", len(names)):
            yield f"{label}: {_named(names, count)}"
    if changes.reordered:
        yield "reordered: the blocks take the sheet's order"
    if not (changes.added or changes.updated or changes.dropped or changes.reordered):
        yield "no difference from what waits"
    elif changes.unchanged:
        yield f"unchanged: {wording.counted(changes.unchanged, 'block')}"


_WHERE = {"on_line": "on the line", "built": "built"}


def _named(names: Sequence[str], count: int) -> str:
    shown = names[:_MOST_NAMED]
    return ", ".join(shown) + f" and {count - len(shown):,} more" * (count > len(shown))
