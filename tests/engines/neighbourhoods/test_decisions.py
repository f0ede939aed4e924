import pytest

from mabsolve.bandit import Bandit
from mabsolve.engines.neighbourhoods import decisions
from mabsolve.engines.neighbourhoods.decisions import Block, lines_of
from mabsolve.engines.neighbourhoods.walk import Walk
from mabsolve.heuristics import CHS
from mabsolve.model import AllDifferent, Problem
from mabsolve.search.starting import solver_for


def names_kept(problem):
    solver = solver_for(problem, Bandit([CHS()]))
    next(search := solver.search())
    next(search, None)
    solver.runner.proven_bound()
    walk = Walk(solver.runner.workspace)
    walk.catch_up()
    return [problem.variables[block.variables[0]].name.split("[")[0] for block in walk.decisions]


def sequence(*order):
    """Jobs in a sequence, the gaps between their numbers, and times that need only be late enough."""
    problem = Problem()
    domains = {"job": range(8), "gap": range(8), "time": range(100)}
    arrays = {name: problem.array(name, 8, domains[name]) for name in order}
    job, gap, time = arrays["job"], arrays["gap"], arrays["time"]
    problem.add(AllDifferent(tuple(job)), [gap[i] == abs(job[i] - job[i - 1]) // 3 for i in range(8)])
    problem.add(time[i] >= time[i - 1] + gap[i] for i in range(1, 8))
    problem.minimize(time[-1] + 3 * job[0] + 2 * job[3])
    return problem


@pytest.mark.parametrize("order", [("job", "gap", "time"), ("gap", "job", "time")])
def test_what_follows_from_the_rest_is_not_kept(order):
    assert names_kept(sequence(*order)) == ["job"]


def test_blocks_beyond_the_limit_are_not_tested(monkeypatch):
    monkeypatch.setattr(decisions, "MOST_BLOCKS_TESTED", 0)
    assert names_kept(sequence("job", "gap", "time")) == ["job", "time"]


@pytest.mark.parametrize("size, kept", [(10, 10), (11, 1)])
def test_a_block_that_is_nearly_all_fixed_keeps_only_the_rest(size, kept):
    problem = Problem()
    xs = problem.array("x", size, range(50))
    problem.add(xs[i] == xs[0] for i in range(1, size))
    problem.maximize(xs[0] + 2 * xs[1])
    solver = solver_for(problem, Bandit([CHS()]), hint=dict.fromkeys(xs, 7), conflict_limit=0)
    solver.solve()
    walk = Walk(solver.runner.workspace)
    walk.catch_up()
    assert walk.twin.n_decisions == kept


def test_lines_run_along_each_axis_through_all_blocks():
    grid, row = Block([0, 1, 2, 3], (2, 2), [0, 1, 2, 3]), Block([4, 5], (2,), [0, 1])
    assert lines_of([grid, row]) == [[0, 4, 1, 2, 5, 3], [0, 4, 2, 1, 5, 3]]
