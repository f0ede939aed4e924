import math
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import mabsolve
from mabsolve.bandit import STRATEGIES, Bandit, PrunedTreeSize, UnassignedRatio, resolve
from mabsolve.heuristics import CHS, LastConflict
from mabsolve.policies import UCB1
from mabsolve.search import Constant, Geometric, Luby
from mabsolve.training import RoundRobin
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.search.problems import knapsack, parity, with_restarts


@cache
def solved():
    satisfactions = [mixed(seed, size=9, constraints=22 + 3 * seed) for seed in range(10)]
    optimisations = [with_objective(mixed(seed, size=8, constraints=17), seed) for seed in range(5)]
    return (
        [(problem, list(brute_force.solutions(problem))) for problem in satisfactions],
        [(problem, brute_force.optimum(problem)) for problem in optimisations],
    )


def with_tiny_training(bandit):
    arms = [with_tiny_training(arm) if isinstance(arm, Bandit) else arm for arm in bandit.arms]
    return replace(
        bandit, arms=arms, training=bandit.training and replace(bandit.training, rounds=1, cutoff=1)
    )


def with_tiny_cutoffs(name, cutoff):
    bandit = with_tiny_training(STRATEGIES[name].build())
    return with_restarts(bandit, Constant(cutoff, count=bandit.restarts.count))


@pytest.mark.parametrize("name", STRATEGIES)
def test_agrees_with_brute_force(name):
    satisfactions, optimisations = solved()
    assert {bool(expected) for _, expected in satisfactions} == {True, False}
    restarts = 0
    for seed, (problem, expected) in enumerate(satisfactions):
        strategy = with_tiny_cutoffs(name, 1 + seed % 3)
        result = mabsolve.solve(problem, strategy, seed=seed)
        assert result.status == ("SATISFIABLE" if expected else "UNSATISFIABLE")
        found = mabsolve.solutions(problem, strategy, seed=seed)
        assert sorted(tuple(solution.values()) for solution in found) == expected
        restarts += max(len(found.result.runs) - 1, 0)
    for seed, (problem, best) in enumerate(optimisations):
        result = mabsolve.solve(problem, with_tiny_cutoffs(name, 1 + seed % 3), seed=seed)
        assert result.complete and result.objective == best
    assert restarts > 0


def test_the_published_settings():
    chs = tuple(CHS(k / 10, 1e-4) for k in range(1, 10))
    plain = STRATEGIES["mab-chs"].build()
    assert (plain.arms, plain.policy, plain.reward) == (chs, UCB1(1), UnassignedRatio())
    assert (plain.training, plain.restarts) == (None, Geometric(50, 1.05))
    for name, shared in (("lc-mab-chs-train", True), ("mab-lc-chs-train", False)):
        arms = [LastConflict(arm, shared=shared) for arm in chs]
        assert STRATEGIES[name].build() == replace(plain, arms=arms, training=RoundRobin(10, 50))
    various = STRATEGIES["mab-vh"].build()
    assert [type(arm).__name__ for arm in various.arms] == ["ABS", "IBS", "DomDdeg", "CHS", "CaCd"]
    assert (various.policy, various.reward) == (UCB1(math.sqrt(8)), PrunedTreeSize())
    assert various.restarts == Luby(100, count="decisions")
    assert STRATEGIES["chs"].build().restarts == Geometric(100, 1.1)


def shares_of_engines(problem, name, work):
    spent, engines = Counter(), [arm.split("/")[0] for arm in STRATEGIES[name].build().arm_names]
    mabsolve.solve(
        problem,
        name,
        on_run=lambda run: spent.update({engines[run.arm]: run.work}),
        stop=lambda: spent.total() > work,
    )
    return {engine: own / spent.total() for engine, own in spent.items()}


def test_without_an_objective_four_engines_keep_their_shares():
    assert shares_of_engines(parity(200), "four-engines", 5e8) == pytest.approx(
        {"lcg": 4 / 8, "mac": 3 / 8, "local": 1 / 8}, abs=0.05
    )


def test_auto_starts_from_the_kind_of_problem():
    for problem, favourite in [(parity(200), "mac"), (knapsack(200), "lp")]:
        shares = shares_of_engines(problem, "auto", 5e7)
        assert max(shares, key=shares.get) == favourite


def test_the_bandit_takes_work_from_learning_where_no_proof_is_in_reach():
    adaptive, equal = (
        shares_of_engines(knapsack(1000), name, 1e9) for name in ("four-engines", "four-equal-work")
    )
    assert equal == pytest.approx(dict.fromkeys(("lcg", "mac", "lns", "local"), 0.25), abs=0.05)
    assert adaptive["lcg"] < 0.2


@pytest.mark.parametrize("variant", ["rotation", "random", "single"])
def test_the_variants_of_mac_portfolio_keep_their_earlier_names(variant):
    assert resolve(f"auto-{variant}") == resolve(f"mac-{variant}") != resolve("mac-portfolio")


def test_the_variant_of_four_engines_keeps_its_earlier_name():
    assert resolve("auto-equal-work") == resolve("four-equal-work")
