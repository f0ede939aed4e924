"""The time of our dual simplex beside HiGHS's, on generated programmes: python benchmarks/simplex.py.

It needs `highspy`, which cannot be imported beside some versions of OR-Tools. Each solves the root from
nothing, and then dives: it rounds the most fractional column and solves again from the last basis. Both
follow the same roundings, and must agree on each cost. HiGHS solves the root with or without presolve,
whichever is quicker.
"""

from collections.abc import Callable
from math import inf, isclose
from time import process_time

import highspy
import numpy as np
from numpy.typing import NDArray

from mabsolve.propagation.store import Store
from mabsolve.simplex.dual import Ending, Simplex

Row = tuple[list[int], list[float], float, float]
Programme = tuple[NDArray[np.float64], list[Row]]
"""The costs and the rows. Every column is between 0 and 1."""
PLENTY = 10**15
DIVES, DEPTH, REPEATS = 10, 10, 3


def facility_location(sites: int = 50, clients: int = 100) -> Programme:
    rng = np.random.default_rng(0)
    costs = np.concatenate([rng.integers(300, 900, sites), rng.integers(1, 400, sites * clients)])
    served = sites + np.arange(sites * clients).reshape(clients, sites)
    rows: list[Row] = [(list(own), [1.0] * sites, 1, 1) for own in served]
    return costs / 100, rows + [([own[i], i], [1.0, -1.0], -2, 0) for own in served for i in range(sites)]


def set_cover(sets: int = 1000, items: int = 300) -> Programme:
    rng = np.random.default_rng(0)
    covers = [list(rng.choice(sets, 30, replace=False)) for _ in range(items)]
    return rng.integers(10, 100, sets) / 50, [(own, [1.0] * 30, 1, 31) for own in covers]


def assignment(jobs: int = 100, agents: int = 10) -> Programme:
    rng, does = np.random.default_rng(0), np.arange(jobs * agents).reshape(jobs, agents)
    uses = rng.integers(5, 25, does.shape) / 25
    rows: list[Row] = [(list(own), [1.0] * agents, 1, 1) for own in does]
    rows += [(list(does[:, a]), list(uses[:, a]), -1, 0.8 * uses[:, a].sum() / agents) for a in range(agents)]
    return rng.integers(10, 50, jobs * agents) / 25, rows


def knapsacks(items: int = 250, sacks: int = 10) -> Programme:
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (sacks, items)) / 1000
    rows: list[Row] = [(list(range(items)), list(own), -1, own.sum() / 4) for own in weights]
    return -weights.mean(axis=0) - rng.random(items) / 2, rows


def timed(solve: Callable[[], object]) -> float:
    began = process_time()
    solve()
    return process_time() - began


def ours(programme: Programme) -> Simplex:
    costs, rows = programme
    perturbation = 1e-7 * (1 + np.random.default_rng(0).random(len(costs)))
    simplex = Simplex(Store([], [], []), costs + perturbation, len(rows))
    for j in range(len(costs)):
        simplex.set_bounds(j, 0, 1)
    simplex.extend(rows)
    return simplex


def theirs(programme: Programme, presolve: str) -> highspy.Highs:
    (costs, rows), highs = programme, highspy.Highs()
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "solver": "simplex",
        "presolve": presolve,
    }.items():
        highs.setOptionValue(option, value)
    highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    for columns, coeffs, low, high in rows:
        highs.addRow(low, high, len(columns), np.array(columns, np.int32), np.array(coeffs))
    return highs


def race(programme: Programme) -> tuple[float, float, float, float]:
    """Return the seconds of the root for us and for HiGHS, and the mean seconds of a node for each."""
    our_roots, their_roots, our_nodes, their_nodes = [], [], [], []
    for presolve in ("on", "off") * REPEATS:
        simplex, highs = ours(programme), theirs(programme, presolve)
        our_roots.append(timed(lambda simplex=simplex: simplex.solve(inf, PLENTY, PLENTY)))
        their_roots.append(timed(highs.run))
    rng, fixed = np.random.default_rng(0), []
    for _ in range(DIVES):
        for _ in range(DEPTH):
            our_nodes.append(timed(lambda: simplex.solve(inf, PLENTY, PLENTY)))
            their_nodes.append(timed(highs.run))
            if simplex.solve(inf, 0, 0) != Ending.OPTIMAL:
                assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
                break
            assert isclose(simplex.objective, highs.getObjectiveValue(), abs_tol=1e-3)
            fixed.append(int(np.abs(np.array(simplex.solution()) - 0.5).argmin()))
            value = float(rng.integers(2))
            simplex.set_bounds(fixed[-1], value, value)
            highs.changeColBounds(fixed[-1], value, value)
        while fixed:
            simplex.set_bounds(fixed[-1], 0, 1)
            highs.changeColBounds(fixed.pop(), 0, 1)
    return min(our_roots), min(their_roots), float(np.mean(our_nodes)), float(np.mean(their_nodes))


if __name__ == "__main__":
    print("| Programme | Rows × columns | Root, ms | HiGHS | Node, ms | HiGHS |\n|---|--:|--:|--:|--:|--:|")
    for make in (facility_location, set_cover, assignment, knapsacks):
        costs, rows = make()
        times = " | ".join(f"{1000 * seconds:.3g}" for seconds in race((costs, rows)))
        print(f"| {make.__name__.replace('_', ' ')} | {len(rows):,} × {len(costs):,} | {times} |")
