import pickle
from collections import Counter
from itertools import permutations, product

import pytest

from mabsolve.experiments import (
    frequency_assignment,
    graph_colouring,
    langford,
    model_rb,
    quasigroup_completion,
)
from mabsolve.model import Checker


def solutions(problem, candidates=None):
    candidates = candidates or product(*(variable.domain for variable in problem.variables))
    return [values for values in candidates if all(c.holds(values) for c in problem.constraints)]


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: model_rb(10, seed=seed),
        lambda seed: quasigroup_completion(8, seed=seed),
        lambda seed: graph_colouring(20, 3, seed=seed),
        lambda seed: frequency_assignment(20, 9, seed=seed),
    ],
)
def test_the_seed_fixes_the_problem(make):
    assert pickle.dumps(make(1)) == pickle.dumps(make(1)) != pickle.dumps(make(2))


def test_model_rb_has_the_models_sizes():
    problem = model_rb(30)
    assert {variable.domain.size for variable in problem.variables} == {15}
    assert len(problem.constraints) == 284
    assert {len(set(map(tuple, constraint.table))) for constraint in problem.constraints} == {56}


@pytest.mark.parametrize("seed", range(5))
def test_only_a_forced_model_rb_survives_far_beyond_the_threshold(seed):
    assert len(solutions(model_rb(4, tightness=0.6, density=10, forced=True, seed=seed))) == 1
    assert not solutions(model_rb(4, tightness=0.6, density=10, seed=seed))


def test_quasigroup_holes_are_balanced():
    given = quasigroup_completion(10, holes=43).constraints[-1].terms
    assert len(given) == 57
    assert set(Counter(cell.index // 10 for cell in given).values()) == {5, 6}
    assert set(Counter(cell.index % 10 for cell in given).values()) == {5, 6}


@pytest.mark.parametrize("order", [1, 2, 9])
def test_a_quasigroup_without_holes_is_a_latin_square(order):
    problem = quasigroup_completion(order, holes=0)
    assert Checker(problem).violation(problem.constraints[-1].values) is None


def test_a_complete_graph_needs_all_its_colours():
    assert solutions(graph_colouring(4, 4, edges=6)) == list(permutations(range(4)))
    assert graph_colouring(4, 4, minimize=True).objective.value([0, 2, 1, 0]) == 2


def test_langford_three_is_312132_and_its_mirror():
    assert solutions(langford(3), permutations(range(6))) == [(1, 2, 0, 3, 5, 4), (2, 0, 1, 4, 3, 5)]


def test_transmitters_in_reach_keep_their_separation():
    problem = frequency_assignment(3, 5, reach=100, separation=2, minimize=True)
    assert solutions(problem) == list(permutations((0, 2, 4)))
    assert problem.objective.value([0, 4, 2]) == 4
    assert not frequency_assignment(3, 5, reach=1e-9).constraints


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: model_rb(1), "variables"),
        (lambda: model_rb(9, tightness=1), "tightness"),
        (lambda: quasigroup_completion(3, holes=10), "holes must be at most 9"),
        (lambda: graph_colouring(3, 3, edges=4), "edges must be at most 3"),
        (lambda: langford(0), "numbers"),
        (lambda: frequency_assignment(5, 5, reach=0), "reach"),
    ],
)
def test_bad_settings_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
