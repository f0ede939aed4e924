import pytest

from mabsolve.experiments import load_comparison
from mabsolve.experiments.storage.records import Answer, Goal, Limits, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.records.result import Status
from tests.experiments.made_up import bound, comparison_of, entry, optimum, sat, standings, timeout, unsat

REFUSED = Answer(Outcome.WRONG, Status.SATISFIABLE, Goal.SATISFY, message="x = 9 is outside its domain")


@pytest.mark.parametrize(
    ("honest", "liar", "words"),
    [
        (sat(), unsat(), "unsatisfiable according to liar (seed 0), but a checked solution came from honest"),
        (bound(3), unsat(goal=Goal.MINIMIZE), "unsatisfiable according to liar"),
        (bound(3), optimum(4), "the optimum is 4 according to liar (seed 0), but a checked bound of 3"),
        (optimum(4, Goal.MAXIMIZE), optimum(3, Goal.MAXIMIZE), "the optimum is 3"),
        (optimum((1, 2)), optimum((1, 3)), "the optimum is (1, 3)"),
        (unsat(), sat(checked=False), "but an unchecked solution came from liar"),
        (optimum(4), bound(3, checked=False), "an unchecked bound of 3"),
        (unsat(), REFUSED, "wrong solution from liar (seed 0): x = 9"),
    ],
)
def test_a_wrong_answer_is_named_and_earns_nothing(tmp_path, honest, liar, words):
    comparison = comparison_of(tmp_path, {"p": {"honest": honest, "liar": liar}}, trust_unchecked=True)
    (found,) = comparison.contradictions
    assert words in str(found)
    assert f"WRONG: {found}" in repr(comparison)
    rows = standings(comparison)
    assert (rows["liar"].solved, rows["liar"].cop_score, rows["liar"].wrong) == (0, 0, 1)
    assert rows["honest"].solved + rows["honest"].cop_score >= 1
    assert rows["honest"].wrong == 0


def test_compatible_answers_raise_no_alarm(tmp_path):
    grid = {
        "low": {"a": optimum(3), "b": bound(4), "c": bound(3, checked=False)},
        "high": {
            "a": optimum(4, Goal.MAXIMIZE),
            "b": bound(3, Goal.MAXIMIZE),
            "c": optimum(4, Goal.MAXIMIZE),
        },
        "none": {"a": unsat(), "b": timeout(), "c": Answer(Outcome.CRASH)},
    }
    assert comparison_of(tmp_path, grid).contradictions == ()


def test_evidence_comes_from_any_name_and_limit_in_the_store(tmp_path):
    store = Store(tmp_path / "s.db", create=True)
    store.add([entry("p", "a", unsat()), entry("copy", "b", sat(), content="p", limits=Limits(99.0))])
    assert len(load_comparison(store.path, time_limit=10).contradictions) == 1
