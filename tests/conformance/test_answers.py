import pytest

import mabsolve
from tests.conformance.suite import CASES


@pytest.mark.parametrize("strategy", [None, "mab-vh"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_solver_gives_the_expected_answer(case, strategy):
    problem = mabsolve.read(case.path)
    if case.kind == "count":
        found = [tuple(solution.values()) for solution in mabsolve.solutions(problem, strategy)]
        assert len(found) == len(set(found)) == int(case.answer)
    else:
        result = mabsolve.solve(problem, strategy)
        assert result.complete
        assert case.answer == ("unsat" if result.solution is None else str(result.objective))
