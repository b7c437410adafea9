"""The fixed shape of a line, apart from the blocks on it and the time of day."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LineLayout:
    """Stations in a row, which every block passes in the same order, with no buffers between them.

    Whatever times blocks on a line takes its shape from here. `given_names` is empty or names every station.
    """

    station_count: int
    given_names: tuple[str, ...] = ()

    @property
    def station_names(self) -> tuple[str, ...]:
        """The given names, or else station_1, station_2 and so on."""
        return self.given_names or tuple(f"station_{number + 1}" for number in range(self.station_count))
