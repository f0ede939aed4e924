"""Seeded random problems for tests of search."""

from itertools import product
from random import Random

from mabsolve.model import Problem
from mabsolve.model import modelling as m


def random_table(rng, scope, looseness):
    rows = product(*(variable.domain for variable in scope))
    return m.table(scope, [row for row in rows if rng.random() > looseness], allowed=False)


def random_constraint(rng, variables, looseness):
    """Mostly tables. The other kinds bring wide scopes, helper variables and failures without a wipeout."""
    scope = rng.sample(variables, min(len(variables), rng.choice([2, 3, 3, 3, 3, 4, 4, 4])))
    kind = rng.random()
    if kind < 0.82 or len(scope) < 3:
        return random_table(rng, scope[:3], looseness if len(scope) > 2 else looseness**0.5)
    if kind < 0.87:
        return m.all_different(scope[:3])
    if kind < 0.94:
        return m.total(scope, [rng.choice([-2, -1, 1, 2]) for _ in scope]) != rng.randint(-1, 2)
    return m.n_values([scope[0] + scope[1], *scope[1:]]) >= 2


def mixed(seed, size=8, constraints=14, looseness=0.72):
    rng = Random(seed)
    problem = Problem()
    variables = [problem.variable(f"x{i}", rng.sample(range(-1, 5), rng.randint(3, 4))) for i in range(size)]
    for _ in range(constraints):
        problem.add(random_constraint(rng, variables, looseness))
    return problem


def with_objective(problem, seed):
    rng = Random(seed)
    cost = m.total(problem.variables, [rng.randint(-4, 4) for _ in problem.variables])
    (problem.minimize if seed % 2 else problem.maximize)(cost)
    return problem


def hard(seed):
    """Too large to enumerate, with hundreds of conflicts."""
    return mixed(seed, size=28, constraints=116, looseness=0.72)
