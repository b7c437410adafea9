"""The search for makespan alone keeps each line's end up to date from heads and tails, and never times it."""

from dataclasses import replace

import pytest

from line_model import Line, startup, timetable
from line_model.assignment.sequences import sequences_of
from line_model.lines.algorithm.instance import Instance
from line_model.lines.operators.makespan_annealing import anneal_makespan
from line_model.moma.operators.annealing import Cooling
from tests.line_model.data import taillard
from tests.line_model.lines.cases import crisp


@pytest.mark.parametrize("buffers", [(0, 0, 0, 0), (2, 0, 1, 3), (20, 20, 20, 20), (0, 20, 2, 0)])
def test_each_lines_end_is_that_of_its_timetable(buffers):
    startup.prepare([startup.LINES, startup.LINES_MAKESPAN])
    in_buffers = tuple(crisp(*(300 + 70 * place for place in range(min(places, 2)))) for places in buffers)
    lines = Line("A"), Line("B", crisp(20, 90, 100, 180, 260), in_buffers), Line("C", crisp(*[400] * 5))
    problem = replace(taillard("ta002"), buffers=buffers, lines=lines)
    instance = Instance.of(problem, date_guard=True)
    for seed in range(8):
        workspace = instance.new_makespan_workspace(instance.new_workspace(seed, 0, evaluations=30_000))
        anneal_makespan(workspace, instance.tours([instance.present])[0], Cooling(9.0, 30_000.0, 1.0, 0.0))
        orders = [row[:count].tolist() for row, count in zip(*workspace.current, strict=True)]
        assert orders != instance.present
        ends = {row.line: row.completion.likely for row in timetable(problem, sequences_of(problem, orders))}
        per_minute = workspace.ticks.one.times[0, 0] / problem.blocks[0].times[0].likely
        assert (workspace.ends / per_minute).tolist() == [ends.get(name, 0) for name in "ABC"]
