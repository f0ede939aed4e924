"""Small problems for the tests of search."""

from dataclasses import replace
from itertools import combinations
from random import Random

from mabsolve.bandit import Bandit
from mabsolve.model import AllDifferent, Circuit, Condition, Cumulative, NoOverlap, Problem
from mabsolve.model.modelling import element


def queens(n):
    problem = Problem()
    rows = problem.array("q", n, range(n))
    problem.add(AllDifferent(tuple(q + slope * i for i, q in enumerate(rows))) for slope in (0, 1, -1))
    return problem


def parity(n):
    """No solution, and propagation cannot see why: an even sum that must be odd."""
    problem = Problem()
    xs = problem.array("x", n, range(4))
    problem.add(sum(xs) == 2 * problem.variable("y", range(2 * n)))
    problem.add(sum(xs) == 2 * problem.variable("z", range(2 * n)) + 1)
    return problem


def ruler(marks, length):
    problem = Problem()
    xs = problem.array("x", marks, range(length + 1))
    problem.add(xs[0] == 0, [xs[i] < xs[i + 1] for i in range(marks - 1)])
    problem.add(AllDifferent(tuple(b - a for a, b in combinations(xs, 2))))
    problem.minimize(xs[-1])
    return problem


def knapsack(n, seed=0):
    rng, problem = Random(seed), Problem()
    xs = problem.array("x", n, range(2))
    problem.add(sum(rng.randint(5, 40) * x for x in xs) <= 9 * n for _ in range(2))
    problem.maximize(sum(rng.randint(5, 60) * x for x in xs))
    return problem


def project(n, seed=0):
    """Tasks on a machine and a cumulative, some with a length or a height to choose."""
    rng, problem = Random(seed), Problem()
    starts = tuple(problem.array("start", n, range(4 * n)))
    modes = problem.array("mode", 2, range(1, 4))
    lengths = (*modes, *(rng.randint(1, 5) for _ in starts[2:]))
    heights = (*(4 - mode for mode in modes), *(rng.randint(0, 3) for _ in starts[2:]))
    problem.add(Cumulative(starts, lengths, heights, Condition("le", 4)))
    problem.add(
        NoOverlap(tuple((start,) for start in starts[::2]), tuple((length,) for length in lengths[::2]))
    )
    problem.minimize(
        sum(rng.randint(1, 5) * (start + length) for start, length in zip(starts, lengths, strict=True))
    )
    return problem


def tour(n, seed=0):
    rng, problem = Random(seed), Problem()
    successors = problem.array("next", n, range(n))
    problem.add(Circuit(tuple(successors), n))
    problem.minimize(
        sum(element([rng.randint(1, 50) for _ in range(n)], successor) for successor in successors)
    )
    return problem


def with_restarts(bandit, restarts):
    """Give these restarts to a Bandit and to all its groups."""
    arms = [with_restarts(arm, restarts) if isinstance(arm, Bandit) else arm for arm in bandit.arms]
    return replace(bandit, arms=arms, restarts=restarts)
