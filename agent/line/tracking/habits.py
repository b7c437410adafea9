"""Which kinds of event a line reports. One stray event does not change the answer for long."""

from dataclasses import dataclass
from typing import Literal

from agent.line.tracking.report import Report

Reports = Literal["auto", "moves", "finished"]

SURE = 4
_UNREPORTED_MOVE = 2  # counts double, since a line that reports moves gives many chances to make up for it


@dataclass(slots=True)
class Habits:
    setting: Reports = "auto"
    moves: int = 0
    """Above 0 while moves between stations are reported, and below while blocks turn up without one."""
    only_finished_so_far: bool | None = None
    """None until the first report."""
    exits: int = 0
    """For how many more blocks an exit from the last station is expected."""

    @property
    def reports_moves(self) -> bool:
        """Without them, a finished block is taken to move on as soon as the next station is empty."""
        if self.setting != "auto":
            return self.setting == "moves"
        return self.moves > 0 or (self.moves == 0 and not self.only_finished_so_far)

    @property
    def reports_exits(self) -> bool:
        """Without them, a block that has finished at the last station is built."""
        return self.exits > 0 and self.setting != "finished"

    def note(self, report: Report, earlier_slots: int, stations: int) -> None:
        """`earlier_slots` are those that had been reported of the same block."""
        self.only_finished_so_far = report.event == "finished" and self.only_finished_so_far is not False
        if report.event != "finished":
            self.moves = min(self.moves + (report.step > 0), SURE)
        elif report.station > 1 and earlier_slots >> report.slot - 3 & 0b111 == 0b001:
            self.moves = max(self.moves - _UNREPORTED_MOVE, -SURE)
        if report.station == stations and report.event != "entered":
            self.exits = SURE if report.event == "left" else max(self.exits - 1, 0)
