import os
from dataclasses import replace

import pytest

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.lowering import network
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.model import Intension
from mabsolve.search import Luby
from mabsolve.search.audit import Auditor, Unsound, audit
from tests.planted import Planted
from tests.search.problems import queens

SEEDS = 40 * int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))
QUEENS = [*range(1, 16, 2), *range(0, 16, 2)]


def restless(name):
    return replace(resolve(name), restarts=Luby(3))


@pytest.mark.parametrize(("part", "name"), [(0, "lcg"), (1, "lcg-chs"), (2, "mab-vsids-chb"), (3, "lp")])
def test_no_step_loses_a_planted_solution(part, name):
    steps = 0
    for seed in range(part * SEEDS, (part + 1) * SEEDS):
        planted = Planted(1000 + seed, (9, 12, 33) if seed % 3 else None, (6, 14))
        rng = planted.rng
        planted.problem.minimize(sum(rng.randint(-9, 9) * (x - planted.centre) for x in planted.xs))
        # Steps are checked until a solution as good is found, so a good one keeps the audit going.
        known = mabsolve.solve(
            planted.problem, "chs", hint=planted.problem.named(planted.values), conflict_limit=1000
        )
        try:
            steps += audit(
                planted.problem, list(known.solution.values()), restless(name), conflict_limit=100
            ).steps
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert steps > 20 * SEEDS


def test_it_counts_the_reasons_of_each_kind_of_propagator():
    audited = audit(queens(16), QUEENS, restless("lcg"))
    assert audited.steps > sum(audited.asked.values()) > 0 and not audited.declined


def test_a_reason_that_lacks_an_atom_is_caught(monkeypatch):
    check = Auditor.on_reason
    monkeypatch.setattr(Auditor, "on_reason", lambda self, reason, effect: check(self, reason[1:], effect))
    with pytest.raises(Unsound, match="were said to imply"):
        audit(queens(16), QUEENS, restless("lcg"))


def test_a_network_that_refuses_the_solution_is_caught(monkeypatch):
    def too_strong(builder, constraint):
        lower_constraint(builder, constraint)
        lower_constraint(builder, Intension(constraint.terms[0] > constraint.terms[1] + 2))

    monkeypatch.setattr(network, "lower_constraint", too_strong)
    with pytest.raises(Unsound):
        audit(queens(16), QUEENS, restless("lcg"))
