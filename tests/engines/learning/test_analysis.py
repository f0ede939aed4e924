"""The learnt clauses of a formula are a DRAT proof, which a checker that shares no code with us replays."""

import sys
from random import Random

import pytest
from dratify import check_proof, parse_dimacs

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.engines.observers import ClauseObserver
from mabsolve.search.audit import holds
from mabsolve.search.options import Options
from mabsolve.search.solver import Solver

VARIABLES = 100


def as_text(clauses):
    return "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


class Proof(ClauseObserver):
    longest = sys.maxsize

    def __init__(self):
        self.clauses = []

    def on_clause(self, clause):
        self.clauses.append([(atom[0] + 1) * (1 if holds(atom, [1] * VARIABLES) else -1) for atom in clause])


@pytest.mark.parametrize("seed", range(3))
def test_a_refutation_is_accepted_and_half_of_it_is_not(seed, tmp_path):
    rng, proof, path = Random(seed), Proof(), tmp_path / "formula.cnf"
    clauses = [[x * rng.choice([-1, 1]) for x in rng.sample(range(1, VARIABLES + 1), 3)] for _ in range(480)]
    path.write_text(f"p cnf {VARIABLES} {len(clauses)}\n{as_text(clauses)}")
    result = Solver(mabsolve.read(path), resolve("lcg"), Options(), observers=[proof]).solve()
    assert result.status == "UNSATISFIABLE" and len(proof.clauses) > 100
    whole, half = (as_text([*proof.clauses[first:], []]) for first in (0, len(proof.clauses) // 2))
    assert check_proof(parse_dimacs(path.read_text()), whole).ok
    assert not check_proof(parse_dimacs(path.read_text()), half).ok
