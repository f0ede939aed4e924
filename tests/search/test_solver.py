import pickle
from itertools import combinations, islice
from unittest.mock import patch

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit, UnassignedRatio
from mabsolve.heuristics import CHS, Lexico, RandomOrder, RandomValue, Selector, ValueSelector
from mabsolve.model import AllDifferent, Checker, Problem
from mabsolve.policies import UCB1, Rotation, SingleTournament, Thompson
from mabsolve.propagation import creeping
from mabsolve.search import Backtracking, Constant, Geometric, Learning, Luby
from mabsolve.training import RoundRobin
from tests.search.problems import parity, queens, ruler


def timeless(result):
    return [run._replace(seconds=0, elapsed=0) for run in result.runs]


def test_training_comes_first_and_the_restart_sequence_starts_after_it():
    strategy = Bandit(
        arms=[CHS(alpha0=k / 10) for k in range(1, 4)],
        policy=UCB1(c=0.0),
        reward=UnassignedRatio(),
        training=RoundRobin(rounds=2, cutoff=7),
        restarts=Geometric(50, 1.05),
    )
    runs = mabsolve.solve(parity(30), strategy, conflict_limit=42 + 50 + 52 + 55).runs
    assert [(run.phase, run.arm, run.conflicts) for run in runs[:6]] == [
        ("training", k % 3, 7) for k in range(6)
    ]
    assert [(run.phase, run.cutoff, run.conflicts) for run in runs[6:]] == [
        ("search", c, c) for c in (50, 52, 55)
    ]
    means = [runs[arm].reward + runs[arm + 3].reward for arm in range(3)]
    assert runs[6].arm == means.index(max(means))


def test_cutoffs_counted_in_decisions():
    strategy = Bandit([CHS()], restarts=Luby(100, count="decisions"))
    runs = mabsolve.solve(parity(30), strategy, conflict_limit=2000).runs
    assert [run.decisions for run in runs[:7]] == [100, 100, 200, 100, 100, 200, 400]


def test_one_seed_gives_one_search_and_the_settings_do_not_change():
    strategy = Bandit([CHS(), Arm(RandomOrder(), RandomValue())], Thompson(), restarts=Constant(10))
    before = pickle.dumps(strategy)
    first, again, other = (
        mabsolve.solve(parity(20), strategy, conflict_limit=500, seed=s) for s in (1, 1, 2)
    )
    assert timeless(first) == timeless(again) != timeless(other)
    assert (first.status, first.conflicts, first.complete) == ("UNKNOWN", 500, False)
    assert pickle.dumps(strategy) == before


def test_arms_are_reset_on_schedule():
    starts = []

    class Counted(Lexico):
        def start(self, context):
            starts.append(len(runs))
            return super().start(context)

    runs = []
    strategy = Bandit([Counted()], Rotation(), restarts=Constant(5), reset_every=3)
    mabsolve.solve(parity(20), strategy, conflict_limit=40, on_run=runs.append)
    assert starts == [0, 3, 6]


def test_each_better_solution_is_reported():
    seen = []
    result = mabsolve.solve(ruler(6, 60), Arm(Lexico(), RandomValue()), on_solution=seen.append)
    costs = [solution.objective for solution in seen]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True) and costs[-1] == 17
    assert [improvement.objective for improvement in result.improvements] == costs
    assert seen[-1].values == result.solution


def test_a_stop_keeps_the_best_solution_and_the_last_run():
    seen = []
    result = mabsolve.solve(ruler(12, 200), on_solution=seen.append, stop=lambda: bool(seen))
    assert (result.status, result.complete) == ("SATISFIABLE", False)
    assert result.objective == seen[-1].objective == result.runs[-1].objective


def test_the_time_limit_ends_a_propagation_that_would_take_hours(monkeypatch):
    monkeypatch.setattr(creeping, "settle", lambda *_: [])
    problem = Problem()
    x, y = problem.array("x", 2, range(10**15))
    problem.add(x < y, y < x)
    assert mabsolve.solve(problem, time_limit=0.05).status == "UNKNOWN"


def test_solutions_are_lazy():
    found = mabsolve.solutions(queens(30))
    assert len(list(islice(found, 3))) == found.result.solutions == 3
    assert not found.result.complete


def test_a_problem_without_variables_has_one_solution():
    assert list(mabsolve.solutions(Problem())) == [{}]


def test_a_wrong_solution_is_withheld():
    with (
        patch.object(Checker, "violation", return_value="a fault"),
        pytest.raises(RuntimeError, match="a fault"),
    ):
        mabsolve.solve(queens(4))


class Failure(Exception):
    pass


def fail(*_):
    raise Failure("from a user's code")


@pytest.mark.parametrize(
    "strategy",
    [
        Bandit([type("Scoring", (Selector,), {"score": fail})()]),
        Bandit([type("Learning", (Selector,), {"score": lambda self, x: 0, "on_conflict": fail})()]),
        Bandit([Arm(CHS(), type("Choosing", (ValueSelector,), {"choose": fail})())]),
        Bandit([CHS()], reward=fail),
        Bandit([CHS()], policy=type("Starting", (), {"start": fail})()),
    ],
)
def test_an_exception_in_a_users_class_reaches_the_caller(strategy):
    with pytest.raises(Failure, match="from a user's code"):
        mabsolve.solve(parity(8), strategy)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (Bandit([type("Wild", (Selector,), {"select": lambda self: 999})()]), "Wild.select.. returned 999"),
        (
            Bandit([Arm(CHS(), type("Odd", (ValueSelector,), {"choose": lambda self, x: 77})())]),
            "returned 77",
        ),
        (Bandit([CHS()], reward=lambda run: 1.5), r"reward .* gave 1.5"),
        (Bandit([CHS()], reward=lambda run: float("nan")), r"reward .* gave nan"),
        ("mab-chz", "unknown strategy 'mab-chz' .did you mean 'mab-chs'"),
    ],
)
def test_a_bad_choice_is_named(strategy, message):
    with pytest.raises(ValueError, match=message):
        mabsolve.solve(parity(8), strategy)


@pytest.mark.parametrize(
    "option", [{"time_limit": -1}, {"conflict_limit": 1.5}, {"seed": "a"}, {"on_run": 3}]
)
def test_a_bad_option_is_named(option):
    with pytest.raises((TypeError, ValueError), match=next(iter(option))):
        mabsolve.solve(queens(4), **option)


def test_a_solve_keeps_the_problem_as_it_was():
    problem = queens(6)
    first = problem.variables[0]
    seen = []
    for solution in mabsolve.solutions(problem):
        seen.append(solution)
        problem.add(first < 0, problem.variable(f"extra{len(seen)}", [0]) == 0)
        problem.minimize(first)
    assert [len(solution) for solution in seen] == [6] * 4

    problem = ruler(6, 60)
    last = problem.variables[-1]
    assert mabsolve.solve(problem, on_solution=lambda _: problem.maximize(last)).objective == 17


def test_the_tournament_keeps_step_with_luby_after_an_improvement():
    arms = [Arm(CHS(alpha0=k / 10), RandomValue()) for k in range(1, 8)]
    runs = mabsolve.solve(
        ruler(8, 80), Bandit(arms, SingleTournament(), restarts=Luby(1)), conflict_limit=900
    ).runs
    assert sum(run.solutions for run in runs) > 3 and max(run.cutoff for run in runs) >= 8
    entrants = [run.arm for run in runs if run.cutoff == 1]
    assert entrants == [number % 7 for number in range(len(entrants))]
    for run in runs:
        assert run.cutoff == 1 or run.arm in (runs[run.number - run.cutoff].arm, runs[run.number - 1].arm)


@pytest.mark.parametrize(
    ("unit", "limit", "cut"),
    [
        ("backtracks", 200, False),
        ("backtracks", 201, True),
        ("decisions", 5, True),
    ],
)
def test_a_run_cut_short_is_marked_and_is_no_pull(unit, limit, cut):
    updates = []

    class Listening:
        def start(self, arms, rng):
            pass

        def choose(self):
            return 0

        def update(self, arm, reward):
            updates.append(reward)

    result = mabsolve.solve(
        parity(30), Bandit([CHS()], Listening(), restarts=Constant(100, count=unit)), conflict_limit=limit
    )
    whole = [run.reward for run in result.runs if not run.cut_short]
    assert [run.cut_short for run in result.runs] == [False] * (len(result.runs) - 1) + [cut]
    assert updates == whole and result.arm_summary()[0].pulls == len(whole)
    assert result.conflicts == limit


def test_a_stop_cuts_a_run_short_and_a_proof_does_not():
    runs = []
    result = mabsolve.solve(parity(30), on_run=runs.append, stop=lambda: bool(runs))
    assert [run for run in result.runs if run.cut_short] == [result.runs[-1]]
    proof = mabsolve.solve(queens(3), CHS())
    assert not mabsolve.solve(queens(3), CHS(), conflict_limit=proof.conflicts + 1).runs[-1].cut_short


@pytest.mark.parametrize("limit", ["time", "stop"])
@pytest.mark.parametrize(("overrun", "status"), [(0.1, "SATISFIABLE"), (0.3, "UNKNOWN")])
def test_a_check_may_pass_a_limit_only_a_little(limit, overrun, status):
    now = [0.0]

    def slow_check(self, values, monitor):
        now[0] = overrun
        monitor()

    options = {"time_limit": 0.01} if limit == "time" else {"stop": lambda: now[0] > 0}
    with (
        patch("mabsolve.search.starting.monotonic", lambda: now[0]),
        patch("mabsolve.search.monitor.monotonic", lambda: now[0]),
        patch.object(Checker, "violation", slow_check),
    ):
        result = mabsolve.solve(queens(4), **options)
    assert (result.status, result.solution is None) == (status, status == "UNKNOWN")


@pytest.mark.parametrize("search", [Backtracking(), Learning()], ids=["plain", "learning"])
@pytest.mark.parametrize(("count", "cutoff", "slack"), [("nodes", 300, 1.1), ("work", 2_000_000, 1.3)])
def test_cutoffs_counted_in_nodes_or_work(search, count, cutoff, slack):
    strategy = Bandit([CHS()], restarts=Constant(cutoff, count=count), search=search)
    *runs, last = mabsolve.solve(parity(40), strategy, conflict_limit=8000).runs
    assert len(runs) > 3 and last.cut_short
    assert all(cutoff <= getattr(run, count) < slack * cutoff for run in runs[1:])


@pytest.mark.parametrize("name", ["mab-chs", "mab-vh", "dom", "dom-then-deg", "frba", "ibs", "lcg", "python"])
def test_a_seed_shuffles_the_ties(name):
    class Flat(Selector):
        def score(self, x):
            return 0

    problem = Problem()
    xs = problem.array("x", 9, range(9))
    problem.add(AllDifferent(tuple(xs)), sum(xs) <= 70)
    found = [
        mabsolve.solve(problem, Flat() if name == "python" else name, seed=s).solution for s in (0, 1, 2, 1)
    ]
    assert list(found[0].values()) == list(range(9))
    assert found[0] != found[1] == found[3] != found[2]
    assert mabsolve.solve(problem, "lexico", seed=1).solution == found[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_is_sound_and_a_gap_stops_the_search(sign):
    problem = Problem()
    xs = problem.array("x", 8, range(40))
    problem.add(xs[0] == 0, xs[:-1] < xs[1:], AllDifferent(tuple(b - a for a, b in combinations(xs, 2))))
    (problem.minimize if sign > 0 else problem.maximize)(sign * (100 + xs[-1]))
    early, whole = (mabsolve.solve(problem, "chs", gap=gap) for gap in (0.3, 0))
    assert (early.status, early.complete) == ("SATISFIABLE", False)
    assert sign * early.bound < 134 <= sign * early.objective <= sign * early.bound / 0.7
    assert whole.bound == whole.objective == sign * 134
    assert all(sign * run.bound <= 134 for run in whole.runs)
    assert mabsolve.solve(queens(5)).bound is None


def test_rewriting_can_be_switched_off():
    problem = Problem()
    problem.add(x != y for x, y in combinations(problem.array("x", 7, range(6)), 2))
    results = [mabsolve.solve(problem, Bandit([CHS()], rewriting=on)) for on in (True, False)]
    assert [result.status for result in results] == ["UNSATISFIABLE"] * 2
    assert results[0].conflicts == 0 and results[1].conflicts >= 720
    with pytest.raises(ValueError, match="belongs on the outermost Bandit"):
        Bandit([Bandit([CHS()], rewriting=False)])


def test_the_nogoods_of_restarts_can_be_switched_off():
    def strategy(nogoods):
        return Bandit([Lexico()], restarts=Constant(5), search=Backtracking(nogoods=nogoods))

    assert mabsolve.solve(parity(5), strategy(True), conflict_limit=2000).status == "UNSATISFIABLE"
    runs = mabsolve.solve(parity(5), strategy(False), conflict_limit=2000).runs
    assert len(runs) == 400 and len({(run.decisions, run.unassigned_sum) for run in runs}) == 1
    assert len(list(mabsolve.solutions(queens(7), strategy(False)))) == 40


def test_a_variable_may_count_as_unassigned_until_it_is_branched_on():
    shares = []

    class Counting(Selector):
        def score(self, x):
            return 0

        def on_conflict(self, constraint):
            shares.append(1 - self.context.depth / 12)

    strategy = Bandit([Counting()], reward=UnassignedRatio(until_branched=True), restarts=Constant(20))
    [run] = mabsolve.solve(queens(12), strategy, conflict_limit=20).runs
    assert run.reward == pytest.approx(sum(shares) / 20) and run.reward > UnassignedRatio()(run)


@pytest.mark.filterwarnings("error")
def test_a_gap_that_has_no_bound_to_work_from_gives_a_warning():
    problem = ruler(4, 9)
    mabsolve.solve(problem, gap=0.1)
    problem.minimize(*problem.variables[1:3])
    mabsolve.solve(problem)
    with pytest.warns(UserWarning, match="gap has no effect: a lexicographic") as caught:
        assert mabsolve.solve(problem, gap=0.1).objective == (1, 3)
    assert caught[0].filename == __file__
