"""How the time limit is shared between searching and the work around it, which grows with the backlog."""

_BRIEF_SECONDS = 0.06
# First guesses at the work around a search: making the problem, and composing and storing the plan.
_FIXED_SECONDS = 0.03
_SECONDS_AN_OPERATION = 25e-6  # one block at one station
_LEAST_SLOWNESS, _MOST_SLOWNESS = 0.5, 10.0


class Budget:
    """Seconds for each kind of search. It learns from each plan how slow this machine is."""

    def __init__(self, time_limit: float, stations: int) -> None:
        self.time_limit = time_limit
        self.brief = min(_BRIEF_SECONDS, time_limit / 4)
        self._stations = stations
        self._slowness = 1.0

    def overhead(self, blocks: int) -> float:
        """What a plan of so many blocks takes beyond its last search."""
        return self._slowness * self._first_guess(blocks)

    def full(self, seconds_left: float, blocks: int) -> float:
        """For a search that leaves time for the brief one. It composes no plan, so its overhead is half."""
        return seconds_left - self.brief - 1.5 * self.overhead(blocks)

    def learn(self, blocks: int, overhead: float) -> None:
        slowness = min(max(overhead / self._first_guess(blocks), _LEAST_SLOWNESS), _MOST_SLOWNESS)
        self._slowness = (self._slowness + slowness) / 2

    def _first_guess(self, blocks: int) -> float:
        return _FIXED_SECONDS + _SECONDS_AN_OPERATION * blocks * self._stations
