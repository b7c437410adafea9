"""Names that sound like a station's."""

from collections.abc import Sequence

from agent.files.sheet.layout.units import without_time_word
from agent.files.sheet.vocabulary import PROCESSES, words_of

_UNSPACED = [part for part in PROCESSES if not part.isascii()]


def sounds_like_station(name: str, line_stations: Sequence[str] = ()) -> bool:
    if without_time_word(name) in map(without_time_word, line_stations):
        return True
    return any(
        word.startswith(PROCESSES) or (not word.isascii() and any(part in word for part in _UNSPACED))
        for word in words_of(name)
    )
