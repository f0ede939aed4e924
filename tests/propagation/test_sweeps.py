from itertools import pairwise
from random import Random

import pytest

from mabsolve.engines.completion import completed
from mabsolve.lowering.network import lower
from mabsolve.model import Ordered, Problem
from mabsolve.model import modelling as m
from mabsolve.propagation import creeping
from mabsolve.propagation.network import Network
from tests.planted import Planted

HORIZON = 10**7
COUNT = 2000
MOST_TURNS = 40 * COUNT
"""A plain queue takes about COUNT * COUNT / 2."""


def lasting(problem, least, count=1):
    first = len(problem.variables)
    return sum(problem.variable(f"d{first + i}", range(least, least + 300)) for i in range(count))


def with_ends(problem, xs):
    for x, y in pairwise(xs):
        end = problem.variable(f"end{x.index}", range(HORIZON))
        yield from (x + lasting(problem, 3) == end, end <= y)


def with_shortcuts(xs):
    rng = Random(0)
    for i, (x, y) in enumerate(pairwise(xs)):
        span = rng.randint(1, min(9, len(xs) - 1 - i))
        yield from (x + 3 <= y, x + rng.randint(0, 3 * span) <= xs[i + span])


CHAINS = {
    "precedences": lambda problem, xs: [x + 3 <= y for x, y in pairwise(xs)],
    "ordered": lambda problem, xs: [Ordered(tuple(xs), "le", lengths=(3,) * (len(xs) - 1))],
    "durations": lambda problem, xs: [x + lasting(problem, 3) <= y for x, y in pairwise(xs)],
    "sums": lambda problem, xs: [x + lasting(problem, 1, 3) <= y for x, y in pairwise(xs)],
    "ends": lambda problem, xs: list(with_ends(problem, xs)),
    "maxima": lambda problem, xs: [m.maximum(x, lasting(problem, 0)) + 3 <= y for x, y in pairwise(xs)],
    "shortcuts": lambda problem, xs: list(with_shortcuts(xs)),
}


def started(problem):
    network = Network(*lower(problem)[:2])
    assert network.start()
    return network


def chain(state, order, count=COUNT):
    """Return the problem, and its chain from first to last."""
    problem, rng = Problem(), Random(1)
    xs = list(problem.array("x", count, range(HORIZON)))
    arrange = {"forward": len, "backward": list.reverse, "shuffled": rng.shuffle}[order]
    arrange(xs)
    constraints = state(problem, xs)
    arrange(constraints)
    problem.add(constraints)
    return problem, xs


@pytest.mark.parametrize("order", ["forward", "backward", "shuffled"])
@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_takes_linear_time(name, order, monkeypatch):
    monkeypatch.setattr(creeping, "settle", lambda *_: pytest.fail("a chain was taken for a cycle"))
    problem, xs = chain(CHAINS[name], order)
    network = started(problem)
    assert [network.store.bounds(x.index) for x in xs] == [
        (3 * i, HORIZON - 1 - 3 * (COUNT - 1 - i)) for i in range(COUNT)
    ]
    assert network.turns < MOST_TURNS * network.store.n_variables // COUNT


@pytest.mark.parametrize("learning", [False, True])
@pytest.mark.parametrize("order", ["forward", "backward", "shuffled"])
def test_a_bound_that_moves_every_link_at_once_takes_linear_time(order, learning):
    problem, xs = chain(CHAINS["precedences"], order)
    makespan, release = problem.array("span", 2, range(HORIZON))
    problem.add(m.maximum(xs) == makespan, [release <= x for x in xs])
    network = started(problem)
    store = network.store
    assert not learning or network.start_learning()
    store.learning = learning
    for step in range(1, 9):
        store.push()
        turns = network.turns
        assert store.restrict(makespan.index, 0, HORIZON - step * 10**5)
        assert store.restrict(release.index, step * 10**5, HORIZON)
        assert network.propagate() and network.turns - turns < MOST_TURNS
        assert store.bounds(xs[0].index)[1] == HORIZON - step * 10**5 - 3 * (COUNT - 1)
        assert store.bounds(xs[-1].index)[0] == step * 10**5 + 3 * (COUNT - 1)


def test_a_failure_within_a_sweep_leaves_nothing_behind():
    problem, xs = chain(CHAINS["sums"], "shuffled")
    network = started(problem)
    store = network.store
    for room, consistent in [(-1, False), (0, True), (-1, False), (5, True)]:
        store.push()
        assert store.restrict(xs[0].index, 10**5, HORIZON)
        assert store.restrict(xs[-1].index, 0, 10**5 + 3 * (COUNT - 1) + room)
        assert network.propagate() == consistent
        assert not consistent or store.bounds(xs[7].index) == (10**5 + 21, 10**5 + 21 + room)
        store.pop()


@pytest.mark.parametrize("terms", [14, 15])
def test_sums_on_both_sides_of_the_longest_that_a_sweep_runs(terms):
    def state(problem, xs):
        return [x + lasting(problem, 1, terms) <= y for x, y in pairwise(xs)]

    problem, xs = chain(state, "backward", 300)
    network = started(problem)
    assert network.sweeps is not None
    assert network.store.bounds(xs[-1].index)[0] == 299 * terms
    assert network.store.bounds(xs[0].index)[1] == HORIZON - 1 - 299 * terms


def test_a_long_propagation_without_restless_bounds_keeps_the_plain_queue():
    problem = Problem()
    xs = problem.array("x", 5000, range(HORIZON))
    problem.add(m.increasing(xs))
    network = started(problem)
    assert network.store.restrict(0, 5, HORIZON) and network.propagate()
    assert network.turns >= 5000 and network.sweeps is None


@pytest.mark.parametrize("seed", range(25))
def test_other_constraints_keep_their_solution_in_a_sweep(seed):
    planted = Planted(seed)
    links = planted.problem.array("link", 150, range(-(10**10), 10**10))
    planted.problem.add(m.increasing(links, strict=True), [links[-1] <= x for x in planted.xs])
    network = started(planted.problem)
    assert network.sweeps is not None
    assert completed(network, [*planted.values, *range(-(10**9), -(10**9) + 150)]) is not None
