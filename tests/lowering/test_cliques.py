from itertools import combinations
from random import Random

import numpy as np
import pytest

import mabsolve
from mabsolve.lowering.network import lower
from mabsolve.model import AllDifferent, Extension, Problem
from mabsolve.propagation.network import Network
from tests import brute_force
from tests.propagation.harness import Draw, check


def complete_graph(vertices, colours):
    problem = Problem()
    xs = list(problem.array("x", vertices, range(colours)))
    problem.add(x != y for x, y in combinations(xs, 2))
    return problem, xs


def fixed_at_the_root(problem, **options):
    store = lower(problem, **options).store
    return sum(store.size(x.index) == 1 for x in problem.variables)


def test_a_clique_with_too_few_values_fails_without_search():
    lowered = lower(complete_graph(9, 8)[0])
    assert not Network(lowered.store, lowered.constraints).start()


def test_cliques_lose_no_solution():
    def make(rng):
        draw = Draw(rng, 0, 4)
        pairs = combinations(draw.variables(6), 2)
        return draw.problem(
            *(x < y if rng.random() < 0.1 else x != y for x, y in pairs if rng.random() < 0.8)
        )

    check(make)


def test_a_colouring_starts_with_its_largest_clique():
    assert fixed_at_the_root(complete_graph(4, 5)[0], one_solution=True) == 4


def test_an_enumeration_keeps_symmetric_solutions():
    problem, _ = complete_graph(4, 5)
    assert fixed_at_the_root(problem) == 0
    assert len(list(mabsolve.solutions(problem))) == 5 * 4 * 3 * 2


def test_an_objective_tells_colours_apart():
    problem, xs = complete_graph(4, 5)
    problem.maximize(xs[0])
    assert fixed_at_the_root(problem, one_solution=True) == 0
    assert mabsolve.solve(problem).objective == 4


@pytest.mark.parametrize(
    "telling",
    [
        lambda xs: xs[0] != 0,
        lambda xs: xs[0] > xs[1],
        lambda xs: xs[0] + xs[1] + xs[2] > 6,
        lambda xs: AllDifferent((xs[0] + 1, xs[1], xs[2])),
        lambda xs: AllDifferent(tuple(xs[:3]), (0,)),
        lambda xs: Extension(tuple(xs[:2]), np.array([[0, 1]]), False),
    ],
)
def test_whatever_tells_values_apart_stops_the_symmetry(telling):
    problem, xs = complete_graph(4, 5)
    problem.add(telling(xs))
    assert fixed_at_the_root(problem, one_solution=True) == 0


def test_symmetry_never_changes_satisfiability():
    answers = []
    for seed in range(300):
        rng, problem = Random(seed), Problem()
        colours = rng.choice([range(2), range(3), range(4), [-5, 0, 7, 900]])
        lists = rng.choice([0, 0, 0.3])
        xs = [
            problem.variable(f"x{i}", rng.sample(colours, 2) if rng.random() < lists else colours)
            for i in range(7)
        ]
        density = rng.uniform(0.2, 0.8)
        problem.add(x != y for x, y in combinations(xs, 2) if rng.random() < density)
        problem.add(AllDifferent(tuple(rng.sample(xs, rng.randint(2, 4)))) for _ in range(rng.randint(0, 2)))
        answers.append(next(brute_force.solutions(problem), None) is not None)
        assert (mabsolve.solve(problem, "chs").solution is not None) == answers[-1], f"seed {seed}"
    assert 50 < sum(answers) < 250
