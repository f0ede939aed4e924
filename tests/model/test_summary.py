import numpy as np
import pytest

import mabsolve
from mabsolve.model import STAR, Condition, Count, Cumulative, Domain, Extension, Problem, Sum
from mabsolve.model import modelling as m
from mabsolve.model.summary import summary
from tests.conformance.suite import CASES

PROBLEM = Problem()
X = PROBLEM.array("x", 30, range(9))
A, B, C = X[:3]


def stated(*conditions):
    problem = PROBLEM.copy()
    problem.add(conditions)
    return [summary(constraint) for constraint in problem.constraints]


@pytest.mark.parametrize(
    ("constraint", "text"),
    [
        (A + B + C >= 77, "sum x[0] + x[1] + x[2] >= 77"),
        (2 * A - B - 3 * C < 5, "sum 2*x[0] - x[1] - 3*x[2] < 5"),
        (
            Sum((A, B), (C, 1), Condition("notin", Domain.of([1, 2, 5]))),
            "sum x[2]*x[0] + x[1] not in {1..2, 5}",
        ),
        (Count((A, B), (2,), Condition("le", C)), "count on x[0], x[1]; values 2; <= x[2]"),
        (
            Cumulative((A, B), (3, 4), (1, 2), Condition("le", 2)),
            "cumulative on x[0], x[1]; lengths 3, 4; heights 1, 2; <= 2",
        ),
        (m.increasing([A, B], strict=True), "ordered on x[0], x[1]; op <"),
        (
            Extension((A, B), np.array([[1, STAR], [2, 3]]), False),
            "extension on x[0], x[1]; table (1, *), (2, 3); not supports",
        ),
    ],
)
def test_it_shows_what_the_terms_are_held_to(constraint, text):
    assert stated(constraint) == [text]


def test_a_long_constraint_is_cut_before_its_limit():
    for term in (m.total(X), abs(m.total(X))):
        low, high = stated(term >= 77, term <= 55)
        assert "77" in low and "55" in high and "..." in low and len(low) < 150


def test_every_kind_of_constraint_takes_one_line():
    for case in CASES:
        for constraint in mabsolve.read(case.path).constraints:
            text = summary(constraint)
            assert text.isprintable() and len(text) < 400 and " object at " not in text
