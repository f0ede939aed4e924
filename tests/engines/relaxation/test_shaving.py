from math import ceil
from random import Random

import pytest

import mabsolve
from mabsolve.engines.relaxation.shaving import shave_objective
from mabsolve.heuristics import Context
from mabsolve.lowering.builder import Inconsistent
from mabsolve.model import Problem
from mabsolve.model.modelling import cumulative, maximum, no_overlap
from tests.relaxation.harness import PLENTY, Relaxed


def shaved(problem, work=PLENTY):
    """Return the bound of the objective, or None if the problem is refuted."""
    try:
        relaxed, minimize = Relaxed(problem), problem.objective.minimize
    except Inconsistent:
        return None
    context = Context(relaxed.network, len(problem.variables), 0, relaxed.objective, minimize)
    if not shave_objective(context, relaxed.blueprint.builder.resources, work):
        return None
    return relaxed.store.bounds(relaxed.objective)[not minimize]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_makespan_is_at_least_the_energy_over_the_capacity(sign):
    rng, problem = Random(0), Problem()
    starts = problem.array("start", 600, range(100_000))
    lengths, heights = ([rng.randint(1, 30) for _ in starts] for _ in range(2))
    problem.add(cumulative(starts, lengths, heights, 100))
    (problem.minimize if sign > 0 else problem.maximize)(sign * maximum(starts + lengths))
    assert sign * shaved(problem, 0) == 30
    assert sign * shaved(problem) == ceil(sum(map(int.__mul__, lengths, heights)) / 100)


def test_no_optimum_is_lost(monkeypatch):
    # The check of energy is left to prune alone.
    monkeypatch.setattr("mabsolve.lowering.constraints.scheduling.MOST_QUADRATIC", 0)
    monkeypatch.setattr("mabsolve.lowering.constraints.scheduling.MOST_ORDERED_PAIRS", 0)
    rises = 0
    for seed in range(60):
        rng, problem = Random(seed), Problem()
        starts = [problem.variable(f"s{i}", range(rng.randint(-1, 1), 6)) for i in range(4)]
        free, room = problem.variable("free", range(3)), problem.variable("room", range(2, 4))
        lengths, heights = ([rng.choice([free, 0, 1, 2, 2, 2]) for _ in starts] for _ in range(2))
        problem.add(cumulative(starts, lengths, heights, room) if seed % 2 else no_overlap(starts, lengths))
        problem.minimize(maximum(map(sum, zip(starts, lengths, strict=True))) + room - free)
        optimum = mabsolve.solve(problem, "chs").objective
        assert optimum is None or shaved(problem) <= optimum, f"seed {seed}"
        rises += optimum is not None and shaved(problem) > shaved(problem, 0)
    assert rises > 20
