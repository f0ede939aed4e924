import sys

import pytest

from mabsolve import solve
from mabsolve.experiments import ContradictionWarning, compare, graph_colouring, langford, load_comparison
from mabsolve.experiments.storage.records import Outcome
from mabsolve.model import InputError, Problem
from tests.experiments.mock_solvers import SAT, UNSAT, command, marks, write

pytestmark = pytest.mark.usefixtures("start_method")
COUNTING = "mark(sys.argv[2]); say('s UNKNOWN')"


def test_only_what_changed_is_run_again(tmp_path):
    write(tmp_path, "set/a.xml", SAT)
    write(tmp_path, "set/notes.txt", "not an instance")
    log, options = tmp_path / "log", {"store": tmp_path / "s.db", "time_limit": 20, "progress": False}
    solver = f"m={command(COUNTING, log)}"

    def new_jobs(strategy=solver, **changes):
        before = len(marks(log))
        compare(tmp_path / "set", strategy, **options | changes)
        return len(marks(log)) - before

    assert [new_jobs(seeds=2, jobs=2), new_jobs(seeds=2), new_jobs(seeds=[1, 5])] == [2, 0, 1]
    assert [new_jobs(time_limit=21), new_jobs(memory_limit=500), new_jobs(f"{solver} --fast")] == [1, 1, 1]
    write(tmp_path, "set/a.xml", UNSAT)
    assert new_jobs() == 1
    (tmp_path / "set/deeper").mkdir()
    (tmp_path / "set/a.xml").rename(tmp_path / "set/deeper/a.xml")
    assert new_jobs() == 0


def test_a_rebuilt_solver_is_a_changed_setting(tmp_path):
    instance, outcomes = write(tmp_path, "a.xml", UNSAT), []
    for status in ("UNKNOWN", "UNSATISFIABLE"):
        script = write(tmp_path, "solver.py", f"print('s {status}')")
        comparison = compare(
            instance, {"m": f"'{sys.executable}' -S '{script}' {{file}}"}, store=tmp_path / "s.db"
        )
        outcomes += [(job.strategy, job.outcome) for job in comparison.jobs]
    assert outcomes == [("m", Outcome.GAVE_UP), ("m", Outcome.SOLVED)]
    assert len(load_comparison(tmp_path / "s.db").strategies) == 2


def test_two_instances_with_one_name_and_a_contradiction(tmp_path):
    files = [write(tmp_path, "one/p.xml", SAT), write(tmp_path, "two/p.xml", UNSAT)]
    honest = command(
        "say('s UNSATISFIABLE') if 'gt' in open(sys.argv[1]).read() else say('s SATISFIABLE', v(0, 1))"
    )
    with pytest.warns(ContradictionWarning, match=r"p \(one\): unsatisfiable according to liar"):
        comparison = compare(
            [*files, files[0]], {"honest": honest, "liar": command("say('s UNSATISFIABLE')")}
        )
    assert (comparison.instances, len(comparison.jobs)) == (("p (one)", "p (two)"), 4)
    assert [row.solved for row in comparison.summary()] == [2, 1, 2]


def test_failures_are_done_until_a_retry_is_asked_for(tmp_path):
    files = [write(tmp_path, "a.xml", SAT), tmp_path / "dangling.xml"]
    files[1].symlink_to("nowhere")
    solver = {"m": command("mark(sys.argv[2]); os._exit(3)", tmp_path / "log")}
    for retry, attempts in [(False, 1), (False, 1), (True, 2)]:
        comparison = compare(files, solver, store=tmp_path / "s.db", retry_failed=retry)
        assert [job.outcome for job in comparison.jobs] == [Outcome.CRASH, Outcome.BAD_INPUT]
        assert len(marks(tmp_path / "log")) == attempts


def test_a_job_whose_server_dies_is_lost_and_not_done(tmp_path):
    code = """
        if not os.path.exists(sys.argv[2]):
            mark(sys.argv[2]); os.kill(os.getppid(), 9); time.sleep(60)
        say('s UNSATISFIABLE')
    """
    arguments = write(tmp_path, "a.xml", UNSAT), {"m": command(code, tmp_path / "pid")}
    first, second = (compare(*arguments, seeds=2, store=tmp_path / "s.db") for _ in range(2))
    assert [job.outcome for job in first.jobs] == [Outcome.LOST, Outcome.SOLVED]
    assert [job.outcome for job in second.jobs] == [Outcome.SOLVED, Outcome.SOLVED]


def test_a_file_edited_during_the_campaign_is_not_run_under_its_old_hash(tmp_path):
    files = [write(tmp_path, "a.xml", SAT), write(tmp_path, "b.xml", SAT)]
    comparison = compare(files, {"m": command(COUNTING, files[1])})
    assert [job.outcome for job in comparison.jobs] == [Outcome.GAVE_UP, Outcome.LOST]


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"instances": "typo.xml"}, InputError, "typo.xml: no such file"),
        ({"instances": []}, ValueError, "instances: there are none"),
        ({"instances": [3]}, TypeError, "a path or a Problem"),
        ({"instances": Problem()}, InputError, "another solver needs a file"),
        ({"strategies": "m=true"}, InputError, "needs {file}"),
        ({"strategies": "m=true '{file}"}, InputError, "cannot split"),
        ({"strategies": "m=no-such-solver {file}"}, InputError, "no program 'no-such-solver'"),
        ({"strategies": ["m=true {file}", "m=false {file}"]}, InputError, "two different competitors"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"memory_limit": 0}, ValueError, "memory_limit"),
        ({"seeds": 0}, ValueError, "seeds"),
        ({"jobs": 0}, ValueError, "jobs"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(tmp_path, changes, error, words):
    request = {"instances": write(tmp_path, "a.xml", SAT), "strategies": "m=true {file}"}
    with pytest.raises(error, match=words):
        compare(**request | changes, store=tmp_path / "s.db")
    assert not (tmp_path / "s.db").exists()


def test_a_conflict_limit_ends_a_job_and_is_never_mixed_with_another(tmp_path):
    problem, options = langford(9), {"store": tmp_path / "s.db", "progress": False}
    for limit in (30, 70):
        comparison = compare(problem, "chs", conflict_limit=limit, **options)
        (job,) = comparison.jobs
        assert (job.outcome, job.conflicts, job.conflict_limit) == (Outcome.GAVE_UP, limit, limit)
        assert job.nodes == sum(run.nodes for run in solve(problem, "chs", conflict_limit=limit).runs)
        assert job.best_seconds is None
    with pytest.raises(InputError, match="60 s and 30 conflicts; 60 s and 70 conflicts"):
        load_comparison(options["store"])
    assert load_comparison(options["store"], conflict_limit=30).jobs[0].conflicts == 30
    with pytest.raises(ValueError, match="conflict_limit must be at least 1"):
        compare(problem, "chs", conflict_limit=0)
    with pytest.raises(InputError, match="'m': another solver cannot take a conflict limit"):
        compare(write(tmp_path, "a.xml", SAT), "m=true {file}", conflict_limit=5)


def test_the_time_of_the_best_solution_and_the_bound_are_kept():
    comparison = compare(graph_colouring(8, 8, edges=12, minimize=True), "chs", progress=False)
    (job,) = comparison.jobs
    result = comparison.result(job)
    assert result.improvements[-1].elapsed <= job.best_seconds <= job.seconds
    assert result.bound == job.objective


def test_a_strategy_with_workers_is_another_competitor(tmp_path):
    options = {"store": tmp_path / "s.db", "conflict_limit": 200, "progress": False}
    compare({"p": langford(14)}, "chs", **options)
    comparison = compare({"p": langford(14)}, "chs", workers=2, **options)
    (job,) = comparison.jobs
    assert {run.worker for run in comparison.result(job).runs} == {0, 1}
    assert sorted(load_comparison(tmp_path / "s.db").strategies) == ["chs", "chs (2 workers)"]
