import json
import lzma
import shlex
import shutil
import sys

import pytest

from mabsolve import __version__
from mabsolve.experiments import compare
from mabsolve.experiments.campaigns.competitors import collect_competitors
from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.jobs.runner import RunnerPool
from mabsolve.experiments.storage.details import unpack
from mabsolve.experiments.storage.records import Limits, Outcome
from mabsolve.records.result import Status
from tests.experiments.mock_solvers import COP, SAT, SIGNAL_11, UNSAT, command, is_running, marks, posix_only

pytestmark = pytest.mark.usefixtures("start_method")
SATISFIABLE, UNSATISFIABLE, OPTIMUM, UNKNOWN = Status
FOREIGN = SAT.replace("<intension>", "<novel>").replace("</intension>", "</novel>")


@pytest.fixture(scope="module")
def run(start_method):
    runners = RunnerPool()

    def run(line, instance=SAT, *, seconds=30.0, megabytes=None, grace=30.0, seed=0):
        (competitor,) = collect_competitors({"mock": line})
        content = instance if isinstance(instance, bytes) else instance.encode()
        limits = Limits(seconds, megabytes)
        job = Job("an instance.lzma", content, competitor.strategy, seed, limits, grace, __version__)
        return runners.run(job, lambda: False)

    yield run
    runners.close()


@pytest.mark.parametrize(
    ("instance", "code", "outcome", "status", "objective", "checked", "words"),
    [
        (SAT, "say('s SATISFIABLE', v(1, 2)); os._exit(10)", "solved", SATISFIABLE, None, True, ""),
        (UNSAT, "say('s UNSATISFIABLE')", "solved", UNSATISFIABLE, None, None, ""),
        (COP, "say('o 1', v(1, 2), 'o 4', 's OPTIMUM FOUND', v(4, 5))", "solved", OPTIMUM, 4, True, ""),
        (COP, "say('o 2', 's SATISFIABLE', v(1, 2))", "gave-up", SATISFIABLE, 1, True, "costs 1"),
        (COP, "say('o 4', 's OPTIMUM FOUND', v(3, 5))", "wrong", OPTIMUM, 4, False, "costs 3"),
        (SAT, "say('s SATISFIABLE', v(2, 1))", "wrong", SATISFIABLE, None, False, ":3"),
        (SAT, "say('s SATISFIABLE', v(2, ''))", "wrong", SATISFIABLE, None, False, "1 values"),
        (SAT, "say('s SATISFIABLE')", "solved", SATISFIABLE, None, False, "no solution"),
        (
            FOREIGN,
            "say('s SATISFIABLE', v(1, 2))",
            "solved",
            SATISFIABLE,
            None,
            False,
            "not checked: an inst",
        ),
        (SAT, "say('s UNKNOWN')", "gave-up", UNKNOWN, None, None, ""),
        (SAT, "say('s UNSUPPORTED')", "unsupported", UNKNOWN, None, None, ""),
        (SAT, "1 / 0", "crash", UNKNOWN, None, None, "ZeroDivisionError"),
        (SAT, "os.kill(os.getpid(), 11)", "crash", UNKNOWN, None, None, SIGNAL_11),
        (lzma.compress(SAT.encode())[:-20], "", "bad-input", UNKNOWN, None, None, "truncated"),
        ("p cnf 2 1\n1 -2 0\n", "say('s SATISFIABLE', 'v -1 -2 0')", "solved", SATISFIABLE, None, True, ""),
    ],
    ids=lambda value: "",
)
def test_each_ending_has_its_outcome(run, instance, code, outcome, status, objective, checked, words):
    answer = run(command(code), instance)
    assert (answer.outcome, answer.status, answer.objective) == (outcome, status, objective)
    assert answer.checked is checked
    assert words in answer.message


def test_it_gets_plain_xml_and_its_placeholders_and_no_shell(run, tmp_path):
    code = "import json; json.dump([open(sys.argv[1]).read(), *sys.argv[1:]], open(sys.argv[2], 'w'))"
    line = command(code, tmp_path / "seen") + " -s={seed} {limit} {other} $HOME ; > *"
    run(line, lzma.compress(SAT.encode(), lzma.FORMAT_ALONE), seed=7)
    text, file, _, *words = json.loads((tmp_path / "seen").read_text())
    assert (text, file[-4:]) == (SAT, ".xml")
    assert words == ["-s=7", "30", "{other}", "$HOME", ";", ">", "*"]


def test_an_objective_in_a_comment_is_none(run):
    assert run(command("say('s UNKNOWN')"), "<!-- <minimize> -->" + SAT).goal == "satisfy"


@posix_only
def test_sigterm_at_the_limit_lets_a_wrapped_solver_print(run):
    code = """
        def last_words(*_): time.sleep(0.1); say('s SATISFIABLE', v(3, 5)); os._exit(0)
        if os.fork() == 0:
            signal.signal(signal.SIGTERM, last_words)
            say('o 3')
        time.sleep(60)
    """
    answer = run(command(code), COP, seconds=1.0)
    assert (answer.outcome, answer.objective, answer.checked) == (Outcome.TIMEOUT, 3, True)


def test_a_deaf_solver_is_killed_and_only_its_bounds_remain(run):
    code = "signal.signal(signal.SIGTERM, signal.SIG_IGN); say('o 1', 'o 3')\nwhile True: say('c noise' * 99)"
    answer = run(command(code), COP, seconds=1.0, grace=0.1)
    assert (answer.outcome, answer.status, answer.objective) == (Outcome.TIMEOUT, UNKNOWN, 3)
    assert (answer.checked, answer.message) == (False, "it printed no solution")
    assert [found.objective for found in unpack(answer.details).improvements] == [1, 3]


def test_an_answer_after_the_limit_is_not_solved(run):
    code = "signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(1); say('s UNSATISFIABLE')"
    answer = run(command(code), UNSAT, seconds=0.8)
    assert (answer.outcome, answer.status) == (Outcome.TIMEOUT, UNSATISFIABLE)


def test_memory_is_resident_and_summed_over_processes(run):
    reserve = "import mmap; space = mmap.mmap(-1, 2**30); time.sleep(0.1); say('s UNKNOWN')"
    assert run(command(reserve), megabytes=100).outcome is Outcome.GAVE_UP
    swell = "import time; kept = b'x' * 60 * 2**20; time.sleep(60)"
    twice = f"import subprocess; subprocess.Popen([sys.executable, '-c', {swell!r}]); {swell}"
    answer = run(command(twice), megabytes=100)
    assert answer.outcome is Outcome.MEMORY_OUT
    assert answer.peak_megabytes > 100


@pytest.mark.skipif(not shutil.which("java"), reason="needs Java")
def test_a_jvm_runs_under_a_memory_limit_far_below_its_heap(run):
    wrapper = "java -Xmx8g -version && echo s UNKNOWN"
    assert run(shlex.join(["sh", "-c", wrapper, "{file}"]), megabytes=300).outcome is Outcome.GAVE_UP


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt its descendants")
def test_a_daemon_does_not_outlive_its_job(run, tmp_path):
    code = """
        if os.fork() == 0:
            os.setsid(); mark(sys.argv[2]); time.sleep(60)
        while not (os.path.exists(sys.argv[2]) and os.path.getsize(sys.argv[2])): time.sleep(0.01)
        say('s UNKNOWN')
    """
    assert run(command(code, tmp_path / "pid")).outcome is Outcome.GAVE_UP
    assert not is_running(*marks(tmp_path / "pid"))


FLAT = """% minimize nothing
var 1..9: s :: output_var;
var 1..9: v :: output_var;
{hidden}constraint int_lt(s, v);
solve maximize s;
"""


@pytest.mark.parametrize(
    ("printed", "hidden", "expected"),
    [
        ("s = 1;|v = 2;|----------|s = 8;|v = 9;|----------|==========", False, ("solved", 8, True)),
        ("s = 3;|v = 4;|----------|s = 8;", False, ("gave-up", 3, True)),
        ("s = 3;|v = 3;|----------", False, ("wrong", None, False)),
        ("s = 3;|v = 4;|----------", True, ("gave-up", None, False)),
        ("=====UNKNOWN=====", False, ("gave-up", None, None)),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_flatzinc_solver(tmp_path, printed, hidden, expected):
    (tmp_path / "p.fzn").write_text(FLAT.format(hidden="var 1..9: z;\nconstraint int_ne(z, v);\n" * hidden))
    (tmp_path / "mock.py").write_text(
        f"import sys\nassert sys.argv[1].endswith('.fzn')\nprint({printed!r}.replace('|', chr(10)))"
    )
    [job] = compare(tmp_path / "p.fzn", [f"mock={sys.executable} {tmp_path / 'mock.py'} {{file}}"]).jobs
    assert (job.outcome, job.objective, job.checked, job.goal) == (*expected, "maximize")


def test_our_own_command_is_read_as_unsupported(run):
    answer = run(f"{shlex.quote(sys.executable)} -m mabsolve solve {{file}}", FOREIGN)
    assert (answer.outcome, answer.status) == (Outcome.UNSUPPORTED, UNKNOWN)
    assert "<novel> is not supported" in answer.message
