"""The fixed shape of a line, apart from the blocks on it and the time of day."""

from dataclasses import dataclass

from line_model.errors import ProblemError


@dataclass(frozen=True)
class LineLayout:
    """Stations in a row, which every block passes in the same order, and the buffers between them.

    Whatever times blocks on a line takes its shape from here. `given_names` is empty or names every station.
    `buffers` is empty, or counts the first-in, first-out places after each station but the last.
    """

    station_count: int
    given_names: tuple[str, ...] = ()
    buffers: tuple[int, ...] = ()

    @property
    def station_names(self) -> tuple[str, ...]:
        """The given names, or else station_1, station_2 and so on."""
        return self.given_names or tuple(f"station_{number + 1}" for number in range(self.station_count))

    @property
    def places(self) -> tuple[int, ...]:
        """`buffers`, with the default filled in."""
        return self.buffers or (0,) * (self.station_count - 1)


def check_buffers(layout: LineLayout) -> None:
    """Raise ProblemError unless `buffers` is empty or has a count for each gap between stations."""
    gaps = layout.station_count - 1
    if layout.buffers and len(layout.buffers) != gaps:
        raise ProblemError(
            f"buffers has {len(layout.buffers)} entries, but {layout.station_count} stations need {gaps}: "
            "one after each station but the last"
        )
    for station, places in enumerate(layout.buffers, start=1):
        if type(places) is not int or places < 0:
            raise ProblemError(
                f"buffers after station {station} must be a whole number from 0 up, not {places!r}"
            )
