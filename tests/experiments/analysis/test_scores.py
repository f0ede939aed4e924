import pickle

import pytest

from mabsolve.experiments.analysis.integrals import primal_gap
from mabsolve.experiments.storage.records import Goal
from tests.experiments.made_up import (
    bound,
    comparison_of,
    improving,
    optimum,
    playing,
    run,
    sat,
    standings,
    timeout,
    unsat,
)

GRID = {
    "p-1": {"a": [sat(1), sat(5)], "b": [sat(1.5), sat(2)], "c": [sat(1), timeout()]},
    "p-2": {"a": [timeout()] * 2, "b": [unsat(4)] * 2, "c": [timeout()] * 2},
    "q-1": {"a": [timeout()] * 2, "b": [timeout()] * 2, "c": [sat(3)] * 2},
}


def column(comparison, score, **options):
    return [row[score] for row in comparison.scores(**options)]


def test_fastest_counts_ties_and_a_tolerance(tmp_path):
    comparison = comparison_of(tmp_path, GRID)
    assert column(comparison, "fastest") == [0.5, 1.5, 1.5, 3]
    assert column(comparison, "fastest", tolerance=0.5) == [0.5, 2, 1.5, 3]
    assert column(comparison, "fastest", by="family") == [0.5, 1.5, 0.5, 2, 0, 0, 1, 1]
    assert column(comparison, "family", by=lambda name: name[-1])[::4] == ["1", "2"]


def test_best_bounds_and_the_primal_integral(tmp_path):
    grid = {
        "min": {
            "a": improving(optimum(50, seconds=6), (1, 100), (3, 50)),
            "b": improving(bound(50), (2, 50)),
            "c": improving(bound(200), (4, 200)),
            "unchecked": improving(bound(50, checked=False), (0, 50)),
        },
        "none": dict.fromkeys(["a", "b", "c", "unchecked"], unsat(goal=Goal.MINIMIZE)),
    }
    comparison = comparison_of(tmp_path, grid)
    assert column(comparison, "best_bound") == [1, 1, 0, 0, 1]
    assert column(comparison, "primal_integral") == [1 + 2 * 0.5, 2, 4 + 6 * 0.75, 10, 2]
    best = [(row["objective"], row["best_seconds"]) for row in comparison.scores(by="instance")[:5]]
    assert best == [(50, 3), (50, 2), (200, 4), (None, None), (50, 2)]
    (test,) = comparison.select(strategies=["a", "c"]).paired_tests("primal_integral")
    assert (test.wins, test.difference) == (1, -6.5)
    assert repr(comparison).splitlines()[1].endswith("best bound  primal integral s  primal-dual s")


def test_the_integral_of_a_maximisation_ignores_a_solution_after_the_limit(tmp_path):
    late = improving(bound(40, Goal.MAXIMIZE), (2, 10), (10.01, 40))
    assert column(comparison_of(tmp_path, {"p": {"a": late}}), "primal_integral")[0] == 2 + 8 * 0.75


@pytest.mark.parametrize(
    ("cost", "best", "gap"), [(0, 0, 0), (3, 0, 1), (1, -9, 1), (-3, -4, 0.25), (2 * 10**400, 10**400, 0.5)]
)
def test_the_primal_gap(cost, best, gap):
    assert primal_gap(cost, best) == gap


def test_nodes_are_the_mean_of_the_seeds_that_counted_them(tmp_path):
    counted = [playing(sat(), "x", run(0, 0, nodes=nodes)) for nodes in (10, 30)]
    comparison = comparison_of(tmp_path, {"p": {"ours": [*counted, timeout()], "theirs": [sat()] * 3}})
    assert column(comparison, "nodes", by="instance") == [20, None, 20]


def test_a_virtual_best_is_a_strategy_and_changes_no_other(tmp_path):
    plain = comparison_of(tmp_path, GRID)
    comparison = plain.with_virtual_best("ab", ["a", "b"])
    rows = standings(comparison)
    virtual = rows.pop("ab")
    assert (virtual.solved, virtual.time, virtual.unique, virtual.failed) == (2, 1.5 + 4 + 10, 1, None)
    assert rows == standings(plain)
    pair = comparison.select(strategies=["ab", "c"])
    assert column(pair, "strategy") == ["c", "ab", "virtual best"]
    assert column(pair, "solved") == [1.5, 2, 3]
    assert [(test.wins, test.losses) for test in pair.paired_tests(against="ab")] == [(2, 1)]
    assert standings(pair.with_virtual_best("all", ["ab", "c"]))["all"].solved == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.with_virtual_best("a", ["b"]), "'a' is taken"),
        (lambda c: c.with_virtual_best("v", ["z"]), "no strategy is named 'z'"),
        (lambda c: c.with_virtual_best("v", []), "no strategies"),
        (lambda c: c.scores(by="seed"), "by must be"),
        (lambda c: c.scores(tolerance=-1), "tolerance"),
    ],
)
def test_bad_arguments_are_named(tmp_path, call, message):
    with pytest.raises(ValueError, match=message):
        call(comparison_of(tmp_path, GRID))


def test_released_tuples_still_unpack(tmp_path):
    comparison = comparison_of(tmp_path, GRID)
    job = comparison.jobs[0]
    tuples = comparison.limits, job, comparison.summary()[0], comparison.families()[0]
    assert list(map(len, tuples)) == [2, 24, 13, 7]
    assert pickle.loads(pickle.dumps(job._replace(seed=9))).best_seconds == 1
