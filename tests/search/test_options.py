import pickle

from mabsolve.bandit import resolve
from mabsolve.search.solver import Solver
from mabsolve.search.starting import solver_for
from tests.search.problems import ruler


def test_pickled_options_give_the_same_solve():
    problem = ruler(7, 40)
    first = solver_for(problem, resolve(), seed=3, conflict_limit=300, hint={problem.variables[1]: 2})
    second = Solver(problem, resolve(), pickle.loads(pickle.dumps(first.options)))
    runs = [[(run.arm, run.work, run.objective) for run in solver.solve().runs] for solver in (first, second)]
    assert runs[0] == runs[1] and len(runs[0]) > 2
