import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit, resolve
from mabsolve.heuristics import CHS, Selector
from mabsolve.policies import Policy
from mabsolve.search import Constant, Learning, Luby
from mabsolve.search.parallel import MOST_WORKERS, facts, worker
from mabsolve.search.starting import solver_for
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.planted import Planted
from tests.search.problems import knapsack, parity, project, queens, ruler, with_restarts

pytestmark = pytest.mark.usefixtures("start_method")


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.fixture
def talkative(monkeypatch):
    """It reaches only forked workers."""
    monkeypatch.setattr(worker, "SECONDS_BETWEEN_EXCHANGES", 0.0)


@pytest.mark.parametrize("name", ["auto", "lcg", "mab-chs", "btd-chs"])
def test_agrees_with_brute_force(talkative, start_method, name):
    strategy = with_restarts(resolve(name), Constant(2))
    for seed in range(6) if start_method == "fork" else (1, 4):
        problem = mixed(seed, size=8, constraints=17 + 3 * seed)
        expected = "SATISFIABLE" if next(brute_force.solutions(problem), None) else "UNSATISFIABLE"
        assert mabsolve.solve(problem, strategy, workers=2 + seed % 2).status == expected
        result = mabsolve.solve(with_objective(problem, seed), strategy, workers=2)
        assert result.complete and result.objective == brute_force.optimum(problem)


@pytest.mark.parametrize(
    "problem", [ruler(7, 40), project(9), knapsack(22)], ids=["ruler", "project", "knapsack"]
)
@pytest.mark.parametrize("name, workers", [("auto", 2), ("lcg", 3), ("mab-chs", 6)])
def test_what_is_shared_loses_no_optimum(talkative, problem, name, workers):
    result = mabsolve.solve(problem, with_restarts(resolve(name), Luby(4)), workers=workers)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", mabsolve.solve(problem).objective)
    assert result.bound == result.objective
    costs = [step.objective for step in result.improvements]
    assert costs == sorted(set(costs), reverse=problem.objective.minimize)
    bounds = [run.bound for run in result.runs]
    assert bounds == sorted(bounds, reverse=not problem.objective.minimize)


def test_a_planted_solution_is_never_lost(talkative, start_method):
    for seed in range(15 if start_method == "fork" else 4):
        problem, values = (planted := Planted(seed)).problem, planted.values
        result = mabsolve.solve(
            problem, with_restarts(resolve("auto"), Luby(2)), workers=2, conflict_limit=300
        )
        assert result.status != "UNSATISFIABLE", seed
        if result.status == "OPTIMUM FOUND":
            sign = 1 if problem.objective.minimize else -1
            assert sign * result.objective <= sign * problem.objective.value(values), seed


def test_runs_are_numbered_and_name_their_worker_and_share_the_conflict_limit():
    heard = []
    result = mabsolve.solve(parity(40), "chs", workers=3, conflict_limit=1000, on_run=heard.append)
    assert list(result.runs) == heard and [run.number for run in heard] == list(range(len(heard)))
    assert [sum(run.conflicts for run in heard if run.worker == k) for k in range(3)] == [334, 333, 333]
    assert not result.complete


def test_workers_hear_of_runs_facts_and_clauses(tmp_path):
    class Listener(Policy):
        def start(self, arms, rng):
            pass

        def observe_worker(self, number, numbers):
            self.number, worker.Root = number, Root

        def choose(self):
            return 0

        def update(self, arm, reward):
            pass

        def observe_run(self, arm, run):
            if run.worker != self.number:
                (tmp_path / f"runs of {run.worker}").touch()

    class Root:
        def __init__(self, network):
            self.root = facts.Root(network)
            self.new_facts = self.root.new_facts

        def take_facts(self, told):
            if told:
                (tmp_path / "facts").touch()
            return self.root.take_facts(told)

        def take_clauses(self, *told):
            (tmp_path / "clauses").touch()
            return self.root.take_clauses(*told)

    strategy = Bandit([CHS()], Listener(), restarts=Constant(50), search=Learning())
    mabsolve.solve(
        ruler(13, 200), strategy, workers=2, time_limit=60, stop=lambda: len(os.listdir(tmp_path)) == 4
    )
    assert sorted(os.listdir(tmp_path)) == ["clauses", "facts", "runs of 0", "runs of 1"]


def test_a_worker_improves_on_what_another_found():
    def took_over(runs):
        own = {}
        for run in runs:
            if own.setdefault(run.worker, run.objective_before) != run.objective_before:
                return True
            own[run.worker] = run.objective
        return False

    runs = []
    mabsolve.solve(
        ruler(14, 300), "chs", workers=2, time_limit=60, on_run=runs.append, stop=lambda: took_over(runs)
    )
    assert took_over(runs)


def test_callbacks_run_in_the_caller_and_the_gap_and_a_hint_hold():
    seen = []
    problem = knapsack(200)
    hint = dict.fromkeys(problem.variables, 0)
    result = mabsolve.solve(
        problem, workers=2, gap=5, hint=hint, on_solution=lambda found: seen.append(found.objective)
    )
    assert seen[0] == 0 and seen[-1] == result.objective > 0
    assert result.bound <= 6 * result.objective and not result.complete


def test_assumptions_and_policy_state():
    problem = queens(6)
    first, second = problem.variables[:2]
    result = mabsolve.solve(problem, "mab-chs", workers=2, assumptions=[first == 1, second == 2])
    assert result.status == "UNSATISFIABLE" and result.core
    state = mabsolve.solve(parity(30), "mab-chs", workers=2, conflict_limit=600).policy_state
    assert sum(state["policies"][0]["state"]["pulls"]) > 0


def test_an_enumeration_has_one_worker():
    assert len(list(solver_for(queens(6), resolve(), 2, enumerating=True).search())) == 4


def dying(how, which=(0,)):
    class Fragile(Policy):
        def start(self, arms, rng):
            self.number, self.numbers = None, ()

        def observe_worker(self, number, numbers):
            self.number, self.numbers = number, numbers

        def choose(self):
            return 0

        def update(self, arm, reward):
            if self.number in which:
                how()
            elif set(which) & set(self.numbers):
                time.sleep(0.2)  # It must not finish before the fragile one has started.

    return Bandit([CHS()], Fragile(), restarts=Constant(100))


KILLED = "ended with exit code 15" if os.name == "nt" else "ended with signal 9"


def killed():
    psutil.Process().kill()


def starved():
    raise MemoryError


@pytest.mark.parametrize("how, cause", [(killed, KILLED), (starved, "ran out of memory")])
def test_the_others_go_on_when_a_worker_dies(how, cause):
    with pytest.warns(RuntimeWarning, match=f"worker 0 {cause}"):
        result = mabsolve.solve(ruler(8, 50), dying(how), workers=2)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 34)


def test_no_solution_is_lost_when_all_die():
    with pytest.warns(RuntimeWarning, match=KILLED):
        result = mabsolve.solve(ruler(9, 90), dying(killed, (0, 1)), workers=2)
    assert result.status == "SATISFIABLE" and not result.complete


def test_an_error_in_a_worker_reaches_the_caller():
    class Broken(Selector):
        def score(self, x):
            raise KeyError("no score")

    with pytest.raises(KeyError, match="no score") as caught:
        mabsolve.solve(queens(8), Arm(Broken()), workers=2)
    assert "Raised in worker" in caught.value.__notes__[-1]


def test_an_error_in_a_callback_ends_the_workers():
    def interrupt(solution):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mabsolve.solve(ruler(14, 300), workers=2, on_solution=interrupt)


def test_a_worker_that_never_looks_up_is_killed_at_the_limit():
    class Stuck(Selector):
        def score(self, x):
            time.sleep(1000)

    assert mabsolve.solve(queens(8), Stuck(), workers=2, time_limit=0.2).status == "UNKNOWN"


@pytest.mark.skipif(os.name == "nt", reason="it has no such signals")
@pytest.mark.parametrize("name, whole_group", [("SIGINT", True), ("SIGTERM", True), ("SIGTERM", False)])
def test_a_signal_leaves_no_process(tmp_path, name, whole_group):
    mabsolve.write(ruler(14, 300), file := tmp_path / "ruler.xml")
    command = [sys.executable, "-m", "mabsolve", "solve", str(file), "--workers", "2"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        while not process.stdout.readline().startswith("o "):
            assert process.poll() is None
        workers = psutil.Process(process.pid).children()
        (os.killpg if whole_group else os.kill)(process.pid, signal.Signals[name])
        # The pipes close only once the workers have gone too.
        output, errors = process.communicate(timeout=60)
    assert len(workers) == 2 and not errors
    assert "s SATISFIABLE" in output and not any(map(psutil.Process.is_running, workers))


STUCK = """
import os, time, mabsolve
from mabsolve.experiments import langford
from mabsolve.heuristics import Selector

class Stuck(Selector):
    def score(self, x):
        # Linux would see to it by itself, which the other systems do not.
        from mabsolve._support.processes import PR_SET_PDEATHSIG, prctl
        prctl(PR_SET_PDEATHSIG, 0)
        os.write(1, b"stuck\\n")
        time.sleep(1000)

mabsolve.solve(langford(7), Stuck(), workers=2)
"""


def test_stuck_workers_end_with_a_killed_parent():
    with subprocess.Popen([sys.executable, "-c", STUCK], stdout=subprocess.PIPE, text=True) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == ["stuck\n"] * 2
        parent.kill()
        # The pipe closes only once the workers have gone too.
        assert parent.communicate(timeout=60)[0] == ""


@pytest.mark.parametrize("workers", [0, MOST_WORKERS + 1, 1.5, None])
def test_a_bad_number_of_workers_is_named(workers):
    with pytest.raises((TypeError, ValueError), match="workers"):
        mabsolve.solve(queens(4), workers=workers)
