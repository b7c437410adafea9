import numba
import numpy as np
import pytest

from line_model import nearest_feasible
from line_model.compiled.jit import BLOCK
from line_model.compiled.rng import new_rng
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.population import add, binary_tournament, new_population
from line_model.moma.algorithm.warm_start import read_warm_start
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.tables import tabulate_constraints
from line_model.moma.operators.crossover import linear_order_crossover
from line_model.moma.operators.moves import neighbourhood
from line_model.moma.operators.mutation import insertion_mutation
from line_model.moma.operators.repair import new_repair, repair
from tests.line_model.examples import awkward_problem, block, line


def from_python(kernel):
    return numba.njit(lambda *arguments: kernel(*arguments))


call_add, call_crossover, call_mutate, call_repair, call_tournament = map(
    from_python, (add, linear_order_crossover, insertion_mutation, repair, binary_tournament)
)


def test_a_child_keeps_a_slice_of_its_mother_and_the_rest_in_its_fathers_order():
    mother, father = [0, 1, 2, 3, 4], [3, 0, 4, 2, 1]
    possible = {
        (*rest[:start], *mother[start:stop], *rest[start:])
        for stop in range(1, 6)
        for start in range(stop)
        for rest in [[each for each in father if each not in mother[start:stop]]]
    }
    rng, child, seen, made = new_rng(0, 0), np.zeros(5, BLOCK), np.zeros(5, bool), set()
    for _ in range(500):
        call_crossover(rng, np.array(mother, BLOCK), np.array(father, BLOCK), child, seen)
        made.add(tuple(child.tolist()))
    assert made == possible


def test_mutation_moves_one_block_somewhere_else():
    rng, made = new_rng(0, 0), set()
    for _ in range(100):
        call_mutate(rng, order := np.arange(3, dtype=BLOCK))
        made.add(tuple(order.tolist()))
    assert made == {(1, 0, 2), (1, 2, 0), (0, 2, 1), (2, 0, 1)}


@pytest.mark.parametrize("seed", range(60))
def test_compiled_repair_is_nearest_feasible(seed):
    problem, rng = awkward_problem(seed, blocks=14, constrained=True), np.random.default_rng(seed)
    constraints = tabulate_constraints(problem)
    space = new_repair(constraints)
    for _ in range(10):
        order = rng.permutation(14).astype(BLOCK)
        wanted = nearest_feasible(problem, problem.sequence_of(order))
        call_repair(constraints, space, order)
        assert problem.sequence_of(order) == wanted


def population_of(survivors, points):
    population = new_population(survivors, len(points) - survivors, blocks=1)
    for number, point in enumerate(points):
        call_add(population, np.array([number], BLOCK), Point(*map(float, point)))
    return population


def test_survivors_are_chosen_by_the_guard_then_rank_then_crowding():
    breaks_guard, dominated, crowded = (0, 0, 0, 1), (9, 9, 0, 0), (1, 8, 0, 0)
    population = population_of(
        3, [breaks_guard, dominated, crowded, (0, 9, 0, 0), (4, 4, 0, 0), (9, 0, 0, 0)]
    )
    assert sorted(population.orders[:3, 0]) == [3, 4, 5]


def test_the_better_of_two_parents_wins_three_tournaments_in_four():
    population, rng = population_of(2, [(1, 1, 1, 0), (0, 0, 0, 0)]), new_rng(0, 0)
    assert np.mean([call_tournament(population, rng) for _ in range(2000)]) == pytest.approx(0.75, abs=0.03)


def test_no_two_moves_do_the_same_and_every_insertion_is_one():
    def made(span, head, tail):
        order = list(range(span))
        return (*order[span - tail :], *order[head : span - tail], *order[:head])

    results = [made(*move) for move in neighbourhood(6).nearby.tolist()]
    assert len(results) == len(set(results))
    assert {made(span, *ends) for span in range(2, 7) for ends in [(1, 0), (0, 1)]} <= set(results)


def test_a_warm_start_loses_unknown_and_repeated_ids_and_gains_missing_ones():
    problem = line(block("A", 1), block("B", 1), block("C", 1), block("U", 1, urgent=True))
    orders = read_warm_start(problem, [["C", "gone", "A", "C", "B"], []], Instance.of(problem, True))
    assert [problem.sequence_of(order) for order in orders] == [tuple("UCAB"), tuple("UABC")]
