"""The settings that shape the line's state. The journal records them, so that a replay needs no settings."""

from collections.abc import Iterator

from agent.errors import InputError
from agent.line.entries import BuffersSet, Entry, ReportsSet, SpacingSet
from agent.line.state import LineState
from agent.settings import Settings


def changed_settings(state: LineState, settings: Settings) -> Iterator[Entry]:
    """An entry for each that differs from what the state was built with."""
    if state.tracker.habits.setting != settings.reports:
        yield ReportsSet(settings.reports)
    buffers = settings.buffers if any(settings.buffers) else ()
    if state.tracker.buffers != buffers:
        _check_blocks_fit(state, buffers)
        yield BuffersSet(buffers)
    if state.spacing != settings.spacing_rules:
        yield SpacingSet(settings.spacing_rules)


def _check_blocks_fit(state: LineState, buffers: tuple[int, ...]) -> None:
    for after, held in enumerate(state.tracker.buffered(), 1):
        places = buffers[after - 1] if buffers else 0
        if len(held) > places:
            raise InputError(
                f"buffers: the settings give {places} places after station {after}, but the blocks there are "
                f"{', '.join(held)}. Keep {len(held)} places until they have moved on"
            )
