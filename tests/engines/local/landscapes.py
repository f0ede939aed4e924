"""Holds the graph of local search against a problem's solutions."""

from mabsolve.engines.local.landscape import build
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import lower
from mabsolve.propagation.network import Network


def landscape_of(problem, *, propagated=False):
    """Return the landscape and its store. Raise Inconsistent if lowering or propagation finds no solution."""
    store, constraints, _ = lower(problem)
    if propagated and not Network(store, constraints).start():
        raise Inconsistent
    steps = build(problem, store)
    try:
        while True:
            next(steps)
    except StopIteration as finished:
        return finished.value, store


def values_at(landscape, values):
    """Move the inputs there, and return what all the variables then are."""
    for x, node in landscape.inputs.items():
        landscape.graph.assign(node, values[x])
    landscape.graph.keep()
    return tuple(landscape.graph.kept_values(landscape.nodes))


def check_landscape(problem, solutions, rng, samples=40):
    """Each solution violates nothing and has its cost, and nothing else violates nothing."""
    try:
        landscape, store = landscape_of(problem, propagated=rng.random() < 0.3)
    except Inconsistent:
        return
    graph, objective = landscape.graph, problem.objective
    chosen = rng.sample(solutions, min(samples, len(solutions)))
    for solution in chosen:
        assert values_at(landscape, solution) == tuple(solution)
        assert graph.n_violated == 0, f"local search refuses {solution}"
        if landscape.cost is not None:
            assert graph.kept_values([landscape.cost]) == [
                objective.value(solution) * (1 if objective.minimize else -1)
            ]
    known = set(map(tuple, solutions))
    for _ in range(samples):
        near, rate = (rng.choice(chosen), 0.3) if chosen else (None, 1)
        drawn = {x: rng.choice(store.values(x)) if rng.random() < rate else near[x] for x in landscape.inputs}
        values = values_at(landscape, drawn)
        assert (graph.n_violated == 0) == (values in known), f"local search misjudges {values}"
