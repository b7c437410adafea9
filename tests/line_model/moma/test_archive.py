import moocore
import numba
import numpy as np

from line_model.compiled.jit import BLOCK
from line_model.moma.archive import new_archive, offer, share
from line_model.moma.evaluation.point import Point


@numba.njit
def offer_each(archive, orders, points):
    for index in range(len(points)):
        offer(archive, orders[index], Point(points[index, 0], points[index, 1], points[index, 2], 0.0))


def filled(capacity, points, orders=None):
    """Unless orders are given, each point's is its own index."""
    orders = np.arange(len(points)).reshape(-1, 1) if orders is None else np.array(orders)
    archive = new_archive(capacity, orders.shape[1], same_makespan=0.0)
    offer_each(archive, orders.astype(BLOCK), points)
    return archive


def kept(archive):
    return archive.orders[: archive.state["size"]]


def near_a_sphere(count, depth):
    rng = np.random.default_rng(0)
    directions = np.abs(rng.normal(size=(count, 3)))
    return 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True) * rng.uniform(
        1 - depth, 1, (count, 1)
    )


def test_it_keeps_just_the_non_dominated_points():
    points = near_a_sphere(2000, depth=0.3)
    assert sorted(kept(filled(2000, points))[:, 0]) == list(np.flatnonzero(moocore.is_nondominated(points)))


def test_a_full_archive_keeps_the_extremes_and_nearly_all_the_hypervolume():
    points = near_a_sphere(20_000, depth=0)
    survivors = points[kept(filled(2000, points))[:, 0]]
    assert len(survivors) <= 2000
    assert survivors.min(axis=0).tolist() == points.min(axis=0).tolist()
    assert moocore.hypervolume(survivors, ref=[1.1] * 3) > 0.985 * moocore.hypervolume(points, ref=[1.1] * 3)


def test_a_tie_goes_to_the_order_nearest_the_present_one():
    archive = filled(8, np.full((3, 3), 0.5), orders=[[2, 1, 0], [1, 0, 2], [1, 2, 0]])
    assert kept(archive).tolist() == [[1, 0, 2]]


def test_sharing_gives_each_archive_the_best_of_all():
    one = filled(8, np.array([[1.0, 0, 0], [0, 2, 0]]), orders=[[10], [11]])
    other = filled(8, np.array([[0.0, 1, 0], [0, 0, 1]]), orders=[[20], [21]])
    share([one, other])
    assert sorted(kept(one)[:, 0]) == sorted(kept(other)[:, 0]) == [10, 20, 21]
