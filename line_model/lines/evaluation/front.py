"""From the tours that the search kept to the front that is reported, all in float64."""

import numpy as np

from line_model.assignment.sequences import assigned
from line_model.compiled.jit import Array, Record
from line_model.lines.evaluation.exact import LineTables, score_exactly
from line_model.moma.evaluation.front import distinct, on_the_front, score_fields
from line_model.moma.evaluation.tables import NONE
from line_model.objectives import Score
from line_model.problem import Problem


def exact_front(problem: Problem, tables: LineTables, tours: Array, bar: Record | None) -> list[Score]:
    """The non-dominated plans among those no later than `bar`, fastest first."""
    tours = distinct(tours)
    figures, entering = score_exactly(tables, tours)
    kept = on_the_front(tours, figures, bar)
    ids = np.array([block.id for block in problem.blocks], object)
    plans = _sequences(problem, ids, tables.tokens.blocks[tours[kept]])
    return list(
        map(Score, map(assigned, ids[entering[kept]].tolist(), plans), *score_fields(figures[kept]), plans)
    )


def _sequences(problem: Problem, ids: Array, rows: Array) -> list[dict[str, tuple[str, ...]]]:
    """Each row has the blocks of each line in turn, with NONE between lines."""
    breaks = np.nonzero(rows == NONE)[1].reshape(len(rows), -1).tolist()
    return [
        {
            line.name: tuple(row[before + 1 : after])
            for line, before, after in zip(problem.lines, [-1, *ends], [*ends, len(row)], strict=True)
        }
        for row, ends in zip(ids[rows].tolist(), breaks, strict=True)
    ]
