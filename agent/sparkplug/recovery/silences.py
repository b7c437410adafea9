"""Which stations went unheard at the same time. With a device for each, one may be silent alone."""

from collections.abc import Sequence

from agent.sparkplug.recovery.entries import Entry


class Silences:
    """A station's last silence began after the round in which it was heard, and ended with a birth."""

    def __init__(self) -> None:
        self._round = 0
        self._heard: dict[int, int] = {}
        self._began: dict[int, int] = {}
        self._ended: dict[int, int] = {}

    def note(self, entries: Sequence[Entry]) -> None:
        """Take a round: the entries that are played together."""
        self._round += 1
        for station in {each.station for each in entries if each.kind == "birth"}:
            self._began[station], self._ended[station] = self._heard.get(station, 0), self._round
        self._heard |= {each.station: self._round for each in entries if each.kind != "history"}

    def shared_with(self, other: int) -> set[int]:
        """The stations whose last silence had begun before that of the other station ended."""
        return {station for station, began in self._began.items() if began < self._ended.get(other, 0)}
