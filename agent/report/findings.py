"""What one offline command found out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from agent.report.schedule import Schedule
from line_model import Score, Solution
from line_model.simulation import Simulation


@dataclass(frozen=True)
class Findings:
    source: str
    """The name of the file that was read."""
    schedule: Schedule
    solution: Solution | None = None
    rivals: Mapping[str, Score] = field(default_factory=dict)
    guarded: bool = False
    """Whether the search had the date guard on."""
    simulation: Simulation | None = None
