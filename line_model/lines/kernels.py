"""Getting the kernels for parallel lines ready. With no budget, a call only compiles or loads."""

from dataclasses import replace

from line_model.line import Line
from line_model.lines import search  # noqa: F401  (so that the first search spends no time on imports)
from line_model.lines.algorithm.enumeration import list_tours
from line_model.lines.algorithm.front_search import improve_front
from line_model.lines.algorithm.instance import Instance
from line_model.lines.operators.makespan_annealing import anneal_makespan
from line_model.lines.operators.workspace import Workspace
from line_model.moma.archive import merge
from line_model.moma.operators.annealing import Cooling
from line_model.moma.runtime.stopping import progress
from line_model.moma.samples import sample_problem


def load_search() -> None:
    """What every search on parallel lines needs."""
    instance, workspace = _sample()
    tours = instance.tours([instance.simple])
    progress(workspace.budget)
    improve_front(workspace, tours, 1.0)
    list_tours(tours[0], tours[0], tours[:0])
    merge(workspace.archive, workspace.archive)


def load_makespan() -> None:
    """The faster search for problems in which only makespan counts."""
    instance, workspace = _sample()
    [tour] = instance.tours([instance.simple])
    anneal_makespan(instance.new_makespan_workspace(workspace), tour, Cooling(1.0, 1.0, 1.0, 0.0))


def _sample() -> tuple[Instance, Workspace]:
    instance = Instance.of(replace(sample_problem(4, None), lines=(Line("A"), Line("B"))), date_guard=True)
    return instance, instance.new_workspace(seed=0, thread=0, evaluations=0)
