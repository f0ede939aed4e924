"""The reader and `holds` give the expected answers with no solver involved."""

import pickle

import pytest

from mabsolve.formats import check_output, instantiation, read
from tests.brute_force import optimum, solutions
from tests.conformance.suite import CASES, FOLDER


def test_every_file_has_an_expected_answer():
    assert {case.path for case in CASES} == set(FOLDER.glob("*.xml"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_brute_force_gives_the_expected_answer(case):
    problem = pickle.loads(pickle.dumps(read(case.path)))
    if case.kind == "count":
        assert sum(1 for _ in solutions(problem)) == int(case.answer)
    else:
        assert optimum(problem) == (None if case.answer == "unsat" else int(case.answer))
    if (first := next(solutions(problem), None)) is not None:
        assert check_output(problem, instantiation(problem, first)) is None
