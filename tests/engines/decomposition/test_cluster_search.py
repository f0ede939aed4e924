from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit
from mabsolve.heuristics import CHS, ConflictOrdering, LastConflict, Pick, RandomOrder, RandomValue, Selector
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from mabsolve.search import Constant, TreeDecomposition
from mabsolve.search.starting import solver_for
from tests import brute_force
from tests.heuristics.problems import random_constraint, with_objective

ARMS = [LastConflict(CHS(), 2), Arm(RandomOrder(), RandomValue()), ConflictOrdering(Pick())]


def equation(rng, scope, hidden):
    """A linear equation modulo 3. Arc consistency misses what several of them imply for a separator."""
    coeffs = [rng.randint(1, 2) for _ in scope]
    rest = np.dot(coeffs, [hidden[x.index] for x in scope]) % 3
    return m.table(scope, [row for row in product(range(3), repeat=3) if np.dot(coeffs, row) % 3 == rest])


def tree_like(seed, size):
    """Each cluster shares up to three variables with an earlier one.

    Each has a solution of its own, so that failures come from separators. With an even seed they agree.
    """
    rng = Random(seed)
    problem, clusters, hidden = Problem(), [[]], []
    while len(problem.variables) < size:
        parent = rng.choice(clusters[-3:])
        shared = rng.sample(parent, min(len(parent), rng.choice([0, 1, *[2] * 6, *[3] * 6])))
        if seed % 2 and shared:
            hidden[shared[0].index] = rng.randrange(3)
        own = [problem.variable(f"x{len(hidden) + i}", range(3)) for i in range(rng.randint(3, 5))]
        hidden += [rng.randrange(3) for _ in own]
        clusters.append(shared + own)
        for x in shared:
            problem.add(equation(rng, [x, *rng.sample(own, 2)], hidden))
        for _ in range(len(own) - len(shared) - rng.choice([0, 0, 1] if shared else [2])):
            problem.add(equation(rng, rng.sample(own, 3), hidden))
        if rng.random() < 0.3:
            problem.add(random_constraint(rng, own, 0.8))
            if not problem.constraints[-1].holds(hidden):
                problem.constraints.pop()
    return problem


def random_strategy(seed):
    rng = Random(seed)
    search = TreeDecomposition(
        max_separator=rng.choice([2, 4, 50, 50]),
        merge_after=rng.choice([1, 3, 10, 100, 100]),
        merge_above=rng.choice([0, 2]),
        memory=rng.choice([256, 256, 256, 0]),
    )
    restarts = Constant(rng.choice([1, 2, 5, 1000]), count=rng.choice(["backtracks", "decisions"]))
    return Bandit(rng.sample(ARMS, rng.randint(1, 3)), restarts=restarts, search=search)


def solve_and_tally(problem, seed, tally, limit=None):
    solver = solver_for(problem, random_strategy(seed), seed=seed, conflict_limit=limit)
    result = solver.solve()
    tally[result.status] += 1
    search = solver.runner.engine if result.runs else None
    for counter in ("merges", "structural_goods", "structural_nogoods", "plain"):
        tally[counter] += getattr(search, counter, 0)
    return result.status


def test_agrees_with_brute_force():
    tally = Counter()
    for seed in range(70):
        problem = tree_like(seed, 18)
        expected = "SATISFIABLE" if next(brute_force.solutions(problem), None) else "UNSATISFIABLE"
        for attempt in range(3):
            assert solve_and_tally(problem, 3 * seed + attempt, tally) == expected
    assert len(tally) == 6 and min(tally.values()) > 2, tally


def test_agrees_with_backtracking_on_deeper_trees():
    tally = Counter()
    for seed in range(30):
        problem = tree_like(seed, 36)
        expected = mabsolve.solve(problem, "lc-chs").status
        for attempt in range(4):
            assert solve_and_tally(problem, 4 * seed + attempt, tally) == expected
    assert len(tally) == 6 and min(tally.values()) > 5, tally


def circulation(seed):
    """Flows modulo 3 on a connected, tree-like graph. They exist only if the charges add up to 0.

    With an even seed they do, and a hidden flow passes the other constraints, which leave few solutions.
    """
    rng = Random(seed)
    problem, hidden = Problem(), []
    ends = [[]]
    for node in range(1, rng.randint(8, 15)):
        ends.append([])
        near = [other for other in range(max(0, node - 4), node) if len(ends[other]) < 4]
        for other in rng.sample(near, min(len(near), rng.randint(1, 2))):
            flow = problem.variable(f"f{len(hidden)}", range(3))
            hidden.append(rng.randrange(3))
            ends[node].append((flow, 1))
            ends[other].append((flow, -1))
    for node, edges in enumerate(ends):
        flows, signs = zip(*edges, strict=True)
        own = tuple(hidden[flow.index] for flow in flows)
        charge = np.dot(signs, own) + (seed % 2 if node == 0 else 0)
        rows = [row for row in product(range(3), repeat=len(flows)) if (np.dot(signs, row) - charge) % 3 == 0]
        problem.add(m.table(flows, [row for row in rows if row == own or len(row) < 3 or rng.random() < 0.8]))
    return problem


def test_agrees_with_the_charges_of_a_circulation():
    tally = Counter()
    for seed in range(80):
        problem = circulation(seed)
        for attempt in range(3):
            status = solve_and_tally(problem, 3 * seed + attempt, tally)
            assert status == ("UNSATISFIABLE" if seed % 2 else "SATISFIABLE")
    assert tally["structural_nogoods"] > 100, tally


def test_split_domains_and_helpers_in_separators():
    tally = Counter()
    for seed in range(24):
        rng = Random(seed)
        problem = Problem()
        wide = problem.array("w", 4, range(300_000))
        small = problem.array("s", (4, 3), range(3))
        for w, row, next_row in zip(wide, small, small[1:], strict=False):
            problem.add(w <= 50_000 * (row[0] + row[1]), m.total(row) + m.total(next_row) != rng.randrange(8))
            problem.add((w > rng.randrange(200_000)) | (m.maximum(row) + next_row[0] == rng.randrange(5)))
            problem.add([random_constraint(rng, list(row), 0.4) for _ in range(2)])
        expected = mabsolve.solve(problem, "lc-chs").status
        # A random order may refute a wide variable value by value.
        assert solve_and_tally(problem, seed, tally, 300) in (expected, "UNKNOWN")
    assert min(tally["SATISFIABLE"], tally["UNSATISFIABLE"], tally["structural_goods"]) > 2, tally


def test_optimisation_and_enumeration_are_right():
    for seed in range(12):
        problem, strategy = tree_like(seed, 7), random_strategy(seed)
        found = sorted(tuple(solution.values()) for solution in mabsolve.solutions(problem, strategy))
        assert found == list(brute_force.solutions(problem))
        result = mabsolve.solve(with_objective(problem, seed), strategy)
        assert result.complete and result.objective == brute_force.optimum(problem)


def parity_ladder(rungs):
    """Each variable is in two parity constraints, and their parities add up to odd: no solution."""
    problem = Problem()
    rails, steps = problem.array("r", 2 * rungs, range(2)), problem.array("s", rungs, range(2))
    for i in range(2 * rungs):
        rows = [(a, b, (a + b + (i == 0)) % 2) for a in range(2) for b in range(2)]
        problem.add(m.table([rails[i - 1], rails[i], steps[i % rungs]], rows))
    return problem


@pytest.mark.parametrize("name", ["btd-chs", "btd-mab-chs"])
def test_structure_makes_a_parity_ladder_easy(name):
    assert mabsolve.solve(parity_ladder(40), name, conflict_limit=5000).status == "UNSATISFIABLE"
    assert mabsolve.solve(parity_ladder(40), "chs", conflict_limit=5000).status == "UNKNOWN"


def test_a_choice_outside_the_cluster_is_refused():
    class Stubborn(Selector):
        def select(self):
            return next(x for x in range(self.context.n_variables) if not self.context.can_select(x))

    with pytest.raises(ValueError, match="not a candidate"):
        mabsolve.solve(parity_ladder(10), Bandit([Stubborn()], search=TreeDecomposition()))


@pytest.mark.parametrize("setting", ["max_separator", "merge_after", "merge_above", "memory"])
def test_a_bad_setting_is_named(setting):
    with pytest.raises(ValueError, match=f"TreeDecomposition: {setting}"):
        TreeDecomposition(**{setting: -1})
