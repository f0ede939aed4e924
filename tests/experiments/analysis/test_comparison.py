import math

import pytest

from mabsolve.experiments import load_comparison
from mabsolve.experiments.storage.records import Answer, Goal, Limits, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.model import InputError
from tests.experiments.made_up import (
    bound,
    comparison_of,
    entry,
    optimum,
    sat,
    standings,
    timeout,
    unsat,
)

GRID = {
    "Queens-1": {"a": [sat(1), sat(3)], "b": [sat(2), timeout()]},
    "Queens-2": {"a": [timeout(), timeout()], "b": [unsat(4), unsat(6)]},
    "Pigeons_3": {"a": [timeout(), Answer(Outcome.CRASH)], "b": [timeout(), timeout()]},
}


def test_totals_are_those_worked_out_by_hand(tmp_path):
    comparison = comparison_of(tmp_path, GRID)
    rows = standings(comparison)
    assert {n: (r.solved, r.sat, r.unsat, r.time, r.unique, r.failed) for n, r in rows.items()} == {
        "a": (1, 1, 0, 2 + 10 + 10, 0, 1),
        "b": (1.5, 0.5, 1, 6 + 5 + 10, 1, 0),
        "virtual best": (2, 1, 1, 2 + 5 + 10, None, None),
    }
    assert [row.par2 for row in rows.values()] == pytest.approx([42 / 3, 36 / 3, 27 / 3])
    assert "1 job ended as crash, first a on Pigeons_3" in repr(comparison)
    assert comparison.unique_solves() == {"a": [], "b": ["Queens-2"]}
    families = {(row.family, row.strategy): (row.instances, row.solved) for row in comparison.families()}
    assert (families["Queens", "b"], families["Pigeons", "b"]) == ((2, 1.5), (1, 0))


@pytest.mark.parametrize(
    ("answers", "points"),
    [
        ([optimum(5), bound(5), bound(6)], [1, 0.5, 0, 1]),
        ([bound(5), bound(5), bound(6)], [1, 1, 0, 1]),
        ([bound(5, Goal.MAXIMIZE), bound(6, Goal.MAXIMIZE), timeout(Goal.MAXIMIZE)], [0, 1, 0, 1]),
        ([unsat(goal=Goal.MINIMIZE), timeout(Goal.MINIMIZE), Answer(Outcome.CRASH)], [1, 0, 0, 1]),
        ([timeout(Goal.MINIMIZE)] * 3, [0, 0, 0, 0]),
        ([bound((1, 9)), bound((2, 0)), bound((1, 10))], [1, 0, 0, 1]),
        ([bound(2**60 + 1), bound(2**60), bound(0, checked=False)], [0, 1, 0, 1]),
        ([[bound(1), bound(3)], [bound(2), bound(2)], bound(2)], [0.5, 0.5, 0.5, 1]),
    ],
)
def test_the_cop_score_follows_the_competition(tmp_path, answers, points):
    grid = {"cop": dict(zip("abc", answers, strict=True)), "csp": dict.fromkeys("abc", sat())}
    assert [row.cop_score for row in comparison_of(tmp_path, grid).summary()] == points


def test_unchecked_claims_are_scored_only_on_trust(tmp_path):
    grid = {
        "csp": {"a": timeout(), "b": sat(checked=False)},
        "cop": {"a": bound(5), "b": bound(4, checked=False)},
    }
    strict = comparison_of(tmp_path, grid)
    trusting = comparison_of(tmp_path, grid, trust_unchecked=True)
    assert [(row.solved, row.cop_score) for row in strict.summary()[:2]] == [(0, 1), (0, 0)]
    assert [(row.solved, row.cop_score) for row in trusting.summary()[:2]] == [(0, 0), (1, 1)]
    assert "without a solution to check (b: 2 jobs)" in repr(strict)


def test_an_unfinished_campaign_is_scored_on_common_instances(tmp_path):
    grid = {"p": {"a": sat(), "b": sat()}, "q": {"a": sat()}, "r": {"a": sat(), "b": Answer(Outcome.LOST)}}
    comparison = comparison_of(tmp_path, grid)
    assert comparison.instances == ("p",)
    assert "2 instances left out" in repr(comparison)
    assert standings(comparison.select(strategies=["a"]))["a"].solved == 3


def test_namesakes_are_never_mixed(tmp_path):
    store = Store(tmp_path / "s.db", create=True)
    store.add(
        entry("p", "auto", answer, settings=settings, content=folder, path=f"/{folder}/p.xml")
        for settings, answer in (("0ld000", timeout()), ("new000", sat()))
        for folder in ("easy", "hard")
    )
    comparison = load_comparison(store.path)
    assert comparison.instances == ("p (easy)", "p (hard)")
    assert [row[:2] for row in comparison.summary()[:2]] == [("auto (0ld000)", 0), ("auto (new000)", 2)]
    assert load_comparison(store.path, strategies=["auto (new000)"]).strategies == ("auto (new000)",)


def test_limits_are_never_mixed(tmp_path):
    store = Store(tmp_path / "s.db", create=True)
    store.add([entry("p", "a", timeout()), entry("p", "a", sat(30), limits=Limits(60.0, 512))])
    with pytest.raises(InputError, match="10 s; 60 s and 512 MB"):
        load_comparison(store.path)
    assert load_comparison(store.path, memory_limit=0).summary()[0].par2 == 20
    assert load_comparison(store.path, time_limit=60).summary()[0].par2 == 30


def test_intervals_resample_instances_and_not_seeds(tmp_path):
    grid = {f"p{i}": {"a": [sat() if i % 2 else timeout()] * 4} for i in range(100)}
    row = comparison_of(tmp_path, grid).summary()[0]
    # Binomial(100, 1/2) has its 2.5% and 97.5% points at 40 and 60.
    assert row.solved_interval == pytest.approx((40, 60), abs=1)
    assert row.par2_interval == pytest.approx((20 - 0.19 * 60, 20 - 0.19 * 40), abs=0.2)


def test_one_instance_has_no_interval(tmp_path):
    comparison = comparison_of(tmp_path, {"p": {"a": sat(), "b": sat(2)}})
    assert math.isnan(comparison.summary()[0].par2_interval.low)
    assert comparison.paired_tests()[0].p_value == 1
    assert "nan" not in repr(comparison)


def test_pairs_are_compared_instance_by_instance(tmp_path):
    grid = {f"p{i}": {"a": sat(1 + i), "b": sat(1.5 + i), "c": sat(1 + i)} for i in range(8)}
    comparison = comparison_of(tmp_path, grid)
    faster, same, slower = comparison.paired_tests()
    assert faster == ("a", "b", 8, 0, -0.5, (-0.5, -0.5), pytest.approx(2 / 2**8), pytest.approx(6 / 2**8))
    assert (same.wins, same.losses, same.p_value, slower.losses) == (0, 0, 1, 8)
    assert [test[:4] for test in comparison.paired_tests(against="b")] == [("b", "a", 0, 8), ("b", "c", 0, 8)]


def test_selecting_by_kind_or_by_an_unknown_name(tmp_path):
    grid = {"csp": {"a": sat(), "b": sat()}, "cop": {"a": optimum(1), "b": Answer(Outcome.CRASH)}}
    comparison = comparison_of(tmp_path, grid)
    assert comparison.select(kind="csp", strategies="b").instances == ("csp",)
    assert len(comparison.select(kind="cop").jobs) == 2
    with pytest.raises(ValueError, match="no strategy is named 'c'"):
        comparison.select(strategies=["c"])
