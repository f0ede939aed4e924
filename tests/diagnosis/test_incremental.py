import gc
import weakref
from random import Random

import pytest

import mabsolve
from mabsolve import IncrementalSolver
from mabsolve.bandit import Bandit, resolve
from mabsolve.diagnosis import asking
from mabsolve.engines.learning import search
from mabsolve.heuristics import CHS
from mabsolve.model import InputError, Op, Problem
from mabsolve.model import modelling as m
from mabsolve.policies import UCB1
from mabsolve.search import base
from tests import brute_force
from tests.search.problems import parity, queens, ruler
from tests.test_random_problems import EFFORT, Mixer


@pytest.fixture
def lowerings(monkeypatch):
    made, lower = [], base.blueprint_of
    monkeypatch.setattr(base, "blueprint_of", lambda *args, **more: made.append(1) or lower(*args, **more))
    return made


def meets(values, assumptions):
    return all(each.holds(values) for group in assumptions for each in group)


def check_questions(seed, strategy, optimising=False):
    """Return the sizes of the cores, as shares of the assumptions."""
    mixer, shares = Mixer(rng := Random(seed)), []
    problem = mixer.mix()
    solutions = list(brute_force.solutions(problem))
    if optimising:
        problem.minimize(m.total(mixer.xs[:2], [1, -2]))
    pool = [rng.choice([mixer.one_global, mixer.intension, mixer.conditional])() for _ in range(4)]
    for _ in range(8):
        sides = rng.choice(mixer.xs), rng.randint(-2, 4)
        pool.append(
            [Op(rng.choice(["eq", "ne", "ne", "le", "lt", "ge", "gt"]), sides[:: rng.choice([1, -1])])]
        )
    solver = IncrementalSolver(problem, strategy, seed=seed)
    for _ in range(12):
        given = rng.sample(pool, rng.randint(0, 5))
        result, left = solver.solve(given), [values for values in solutions if meets(values, given)]
        assert (result.status == "UNSATISFIABLE") == (not left) == (result.core is not None), seed
        assert [run.number for run in result.runs] == list(range(len(result.runs)))
        if left:
            assert tuple(result.solution.values()) in set(map(tuple, left)), seed
            assert result.objective == (
                min(values[0] - 2 * values[1] for values in left) if optimising else None
            )
        else:
            assert set(map(id, result.core)) <= set(map(id, given)) and bool(result.core) == bool(solutions)
            assert not any(meets(values, result.core) for values in solutions), seed
            shares += [len(result.core) / len(given)] if solutions else []
    return shares


@pytest.mark.parametrize(("strategy", "seeds"), [("auto", 60), ("lcg", 30), ("mab-chs", 8), ("btd-chs", 4)])
def test_answers_and_cores_agree_with_brute_force(strategy, seeds):
    shares = [share for seed in range(seeds * EFFORT) for share in check_questions(seed, strategy)]
    assert len(shares) > seeds and sum(shares) < 0.7 * len(shares)


def test_so_do_optima():
    assert sum(len(check_questions(seed, "auto", optimising=True)) for seed in range(12 * EFFORT)) > 20


def test_so_do_those_of_the_ordinary_solve_that_follows(monkeypatch):
    monkeypatch.setattr(asking, "LEAST_WORK", 0)
    monkeypatch.setattr(asking.Asker, "_learn_from", lambda *_: None)
    assert sum(len(check_questions(seed, "auto")) for seed in range(8)) > 10


def test_cores_of_many_conflicts_are_refuted_by_plain_backtracking(monkeypatch):
    monkeypatch.setattr(search, "FIRST_REDUCTION", 20)
    rng, problem, conflicts, cores = Random(0), queens(11), 0, []
    solver = IncrementalSolver(problem)
    for _ in range(120):
        given = [
            rng.choice([x <= 7, x >= 3, x != 4, x == rng.randrange(11)])
            for x in rng.choices(problem.variables, k=14)
        ]
        result = solver.solve(given)
        conflicts += result.conflicts
        if result.core is not None:
            cores.append(len(result.core))
            refuted = problem.copy()
            refuted.add(result.core)
            assert mabsolve.solve(refuted, "dom-wdeg").status == "UNSATISFIABLE"
    assert conflicts > 200 and max(cores) > 5 > min(cores)


def test_the_network_and_its_clauses_are_kept(lowerings):
    problem = Problem()
    seats, strict = problem.array("seat", 7, range(6)), problem.variable("strict", [0, 1])
    problem.add(strict.implies(a != b) for i, a in enumerate(seats) for b in seats[:i])
    solver = IncrementalSolver(problem)
    first, _, again = (solver.solve(given) for given in ([strict, seats[0] < 9], [~strict], [strict]))
    assert first.conflicts > 100 and again.conflicts == 0 and len(lowerings) == 1
    assert list(map(id, first.core)) == list(map(id, again.core)) == [id(strict)]


def test_only_an_assumption_that_is_new_and_no_atom_has_it_lowered_again(lowerings):
    problem = queens(6)
    x, y, solver = *problem.variables[:2], IncrementalSolver(problem)
    counts = [
        solver.solve(given) and len(lowerings) for given in ([x < y], [x < y, y != 2], [x > y], [x < y])
    ]
    assert counts == [1, 1, 2, 2]


def test_no_symmetry_is_broken():
    problem = Problem()
    colours = problem.array("colour", 4, range(4))
    problem.add(a != b for i, a in enumerate(colours) for b in colours[:i])
    solver = IncrementalSolver(problem)
    assert [solver.solve([colours[0] == k]).solution[colours[0]] for k in range(4)] == [0, 1, 2, 3]


def test_a_worse_optimum_may_follow_a_better_and_the_policy_goes_on():
    problem = ruler(6, 30)
    solver, second = IncrementalSolver(problem, "mab-chs"), problem.variables[1]
    results = [solver.solve(given) for given in ([], [second >= 9], [])]
    assert [result.objective for result in results[::2]] == [17, 17] and results[1].objective > 17
    assert results[0].policy_state != results[2].policy_state


@pytest.mark.parametrize(
    "limit", [{"conflict_limit": 5}, {"work_limit": 1000}, {"time_limit": 0}, {"stop": lambda: True}]
)
def test_a_limit_holds_for_one_solve(limit):
    solver = IncrementalSolver(parity(14))
    stopped = solver.solve(**limit)
    assert (stopped.status, stopped.core) == ("UNKNOWN", None) and stopped.conflicts <= 5
    assert solver.solve().core == ()


def test_it_goes_on_after_a_callback_raised():
    problem = queens(8)
    solver, seen = IncrementalSolver(problem), []
    with pytest.raises(ZeroDivisionError):
        solver.solve(on_run=lambda run: 1 / 0)
    result = solver.solve([problem.variables[0] == 3], on_solution=seen.append)
    assert [each.values for each in seen] == [result.solution] and len(result.solution) == 8


def test_a_hint_is_followed():
    problem = Problem()
    xs = problem.array("x", 3, range(9))
    solver = IncrementalSolver(problem)
    for value in 5, 7:
        assert solver.solve([xs[0] > 1], hint={xs[1]: value}).solution[xs[1]] == value


def test_values_far_outside_the_domain_are_assumed_rightly():
    problem = Problem()
    x, far = problem.variable("x", range(10**9)), 2**63 - 1
    solver = IncrementalSolver(problem)
    assert solver.solve([x < far, x > -far, x != far, x != 0]).solution[x] > 0
    assert [len(solver.solve([x > 3, each]).core) for each in (x > far, x < -far, x == far)] == [1, 1, 1]


def test_bad_arguments_are_named_and_later_changes_are_not_seen():
    problem, other = queens(4), queens(4)
    solver = IncrementalSolver(problem)
    with pytest.raises(InputError, match=r"assumptions\[0\]: .*another problem"):
        solver.solve([other.variables[0] == 1])
    with pytest.raises(TypeError, match="problem must be a Problem"):
        IncrementalSolver("queens.xml")
    problem.add(problem.variables[0] > 9)
    assert solver.solve().status == "SATISFIABLE"


def test_it_is_freed_without_the_collector():
    problem = queens(5)
    solver = IncrementalSolver(problem)
    gc.disable()
    try:
        assert solver.solve([problem.variables[0] > problem.variables[1] + 4]).core
        runner = weakref.ref(solver._questions.asker.kept.runner)
        del solver
        assert runner() is None
    finally:
        gc.enable()


def test_the_policy_goes_on_from_the_kept_network_to_an_ordinary_solve_and_back():
    strategy = Bandit([resolve("lcg"), CHS()], policy=UCB1())
    solver, runs = IncrementalSolver(ruler(6, 30), strategy), 0
    for _ in range(3):
        result = solver.solve()
        runs += sum(not run.cut_short for run in result.runs)
        assert sum(result.policy_state["policies"][0]["state"]["pulls"]) == runs
