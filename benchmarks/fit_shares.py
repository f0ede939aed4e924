"""Fit the shares of `auto` and of `auto-fixed` by replay: python benchmarks/fit_shares.py STORE INSTANCE...

It records the engines on those instances whose family families.tsv does not keep out. Both policies get the
same loss, the same search and as many steps. It prints them as mabsolve/bandit/auto.py has them.

The search is an evolution strategy. Each instance is replayed under one random change of the settings and
under its opposite, and the settings move towards the better of the two.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

import numpy as np
from families import instances_of

from mabsolve import experiments as ex
from mabsolve.policies import PredictedShares

ENGINES = {"lcg": 1.0, "mac": 2.7, "lns": 0.4, "local": 0.1, "lp": 2.2}
"""With the shares that the search starts from: good fixed ones."""
TERMS = [
    ("mac", "optimising"),
    ("lp", "optimising"),
    ("lp", "solved"),
    ("lcg", "variables"),
    ("mac", "variables"),
    ("mac", "cost_range"),
    ("lcg", "scheduling"),
    ("lp", "linear"),
    ("lp", "boolean"),
    ("local", "optimising"),
    ("local", "solved"),
]
"""The last two let local search look for a first solution. The rest were chosen by cross-validation."""
TYPICAL, SPREAD = 0.4, {"variables": 1 / 3}
"""Where the features lie, and how much less one of them varies. The search centres and scales them."""
WORK_LIMIT, STEPS, GROUPS = 1.5e9, 60, 48
NOISE, FIRST_STEP, RIDGE = 0.3, 0.2, 0.005
LEAST_WEIGHT = 0.25
"""A smaller one is left out at the end, since it moves a share by little more than a tenth."""
parts: list[ex.Recording] = []
"""Of the instances. Each gets its own change. Forked processes inherit them."""


def policy_of(vector: np.ndarray) -> PredictedShares:
    """The vector changes the log of each share. A longer one goes on with the weights and the sensitivity."""
    logs, weights = (
        dict(zip(ENGINES, np.log(list(ENGINES.values())) + vector[: len(ENGINES)], strict=True)),
        [],
    )
    for (engine, feature), value in zip(TERMS, vector[len(ENGINES) :], strict=False):
        weights.append((engine, feature, round(float(value) / SPREAD.get(feature, 1), 1)))
        logs[engine] += (0.5 - TYPICAL) * weights[-1][2]
    shares = {engine: float(f"{np.exp(log - logs['lcg']):.2g}") for engine, log in logs.items()}
    if not weights:
        return PredictedShares(shares, sensitivity=0)
    return PredictedShares(shares, weights=weights, sensitivity=round(20 * np.exp(vector[-1])), patience=4e8)


def loss(part: int, vector: np.ndarray) -> float:
    """Logs of the work to close and of both integrals. The offsets keep trivial solves from ruling it."""
    rows = parts[part].replay({"tried": policy_of(vector)}).scores(by="instance")
    return sum(
        np.log(row["par2"] + 3e6)
        + np.log(row["primal_integral"] / WORK_LIMIT + 0.02)
        + np.log(row["primal_dual_integral"] / WORK_LIMIT + 0.01) / 2
        for row in rows
        if row["strategy"] == "tried"
    )


def slope(vector: np.ndarray, part: int, change: np.ndarray) -> np.ndarray:
    return (loss(part, vector + change) - loss(part, vector - change)) * change / (2 * NOISE**2)


def fit(size: int, count: int, pool: ProcessPoolExecutor) -> PredictedShares:
    rng, vector, squares, path = np.random.default_rng(0), np.zeros(size), None, []
    for step in range(STEPS):
        changes = rng.normal(0, NOISE, (len(parts), size))
        gradient = sum(pool.map(partial(slope, vector), range(len(parts)), changes)) / count + RIDGE * vector
        squares = gradient**2 if squares is None else 0.9 * squares + 0.1 * gradient**2
        vector = vector - FIRST_STEP * (1 - 0.8 * step / STEPS) * gradient / np.sqrt(squares + 1e-18)
        path.append(vector)
    ends = np.zeros(size), np.mean(path[STEPS // 2 :], axis=0)
    return policy_of(min(ends, key=lambda end: sum(loss(part, end) for part in range(len(parts)))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store")
    parser.add_argument("instances", nargs="+")
    args = parser.parse_args()
    files = instances_of("tuning", args.instances)
    recording = ex.record(files, "auto", work_limit=WORK_LIMIT, jobs=2, store=args.store)
    names = recording.instances
    parts.extend(recording.select(instances=names[first::GROUPS]) for first in range(min(GROUPS, len(names))))
    sizes = {"FIXED_POLICY": len(ENGINES), "POLICY": len(ENGINES) + len(TERMS) + 1}
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        policies = {name: fit(size, len(names), pool) for name, size in sizes.items()}
    weights = [term for term in policies["POLICY"].weights if abs(term[2]) >= LEAST_WEIGHT]
    policies["POLICY"] = replace(policies["POLICY"], weights=weights)
    print(*(f"{name} = {policy!r}" for name, policy in policies.items()), sep="\n")
    print(recording.replay(policies).ratios())


if __name__ == "__main__":
    main()
