"""The harness must notice each kind of fault."""

import pytest

from mabsolve.engines.learning.reasons import Reasons
from mabsolve.lowering import network
from mabsolve.lowering.builder import BOOLEAN
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.model import AllDifferent, Intension
from tests.heuristics.problems import mixed
from tests.propagation.harness import Draw, check


def make(rng):
    draw = Draw(rng, 0, 3)
    return draw.problem(AllDifferent(draw.variables(4)))


def too_strong(builder, constraint):
    lower_constraint(builder, constraint)
    lower_constraint(builder, Intension(constraint.terms[0] < constraint.terms[1]))


def too_weak(builder, constraint):
    lower_constraint(builder, AllDifferent(constraint.terms[1:]))


def free_helper(builder, constraint):
    lower_constraint(builder, constraint)
    builder.new_variable(BOOLEAN)


@pytest.mark.parametrize(
    ("fault", "consistency", "message"),
    [
        (too_strong, None, "lost"),
        (too_weak, None, "counts 1 times, not 0"),
        (free_helper, None, "counts 2 times, not 1"),
        (too_weak, "domain", "keeps unsupported values"),
        (too_weak, "bounds", r"keeps \d"),
    ],
)
def test_a_fault_is_noticed(fault, consistency, message, monkeypatch):
    monkeypatch.setattr(network, "lower_constraint", fault)
    with pytest.raises(AssertionError, match=message):
        check(make, consistency, guises=("plain",))


@pytest.mark.parametrize("method", ["of_event", "of_failure"])
def test_a_reason_that_lacks_an_atom_is_noticed(method, monkeypatch):
    class Careless:
        def __init__(self, network):
            reasons = Reasons(network)
            self.log, self.of_event, self.of_failure = reasons.log, reasons.of_event, reasons.of_failure
            self.uses = reasons.uses
            whole = getattr(reasons, method)
            setattr(self, method, lambda *atom: (reason := whole(*atom)) and reason[1:])

    monkeypatch.setattr("tests.propagation.explaining.Reasons", Careless)
    with pytest.raises(AssertionError, match="does not imply"):
        check(lambda rng: mixed(rng.random(), size=5, constraints=6), guises=("plain",))
