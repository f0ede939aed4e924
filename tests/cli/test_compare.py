import os
import signal
import subprocess
import sys

import psutil
import pytest

from mabsolve.cli import main
from mabsolve.experiments import load_comparison
from tests.experiments.mock_solvers import SAT, command, is_running, marks, posix_only, wait_until, write

pytestmark = pytest.mark.usefixtures("start_method")
# Each job logs its seed. The first attempt at seed 2 starts a child and hangs, deaf to SIGTERM.
HANGS_ONCE = """
    log, hung, seed = sys.argv[2:]
    open(log, 'a').write(seed + '\\n')
    if seed == '2' and not os.path.exists(hung):
        signal.signal(signal.SIGTERM, signal.SIG_IGN); os.fork(); mark(hung); time.sleep(120)
    say('s SATISFIABLE', v(0, 1))
"""


@posix_only
@pytest.mark.parametrize(("stop", "code"), [("SIGKILL", -9), ("SIGTERM", 130)])
def test_a_stopped_campaign_leaves_nothing_running_and_repeats_no_finished_job(tmp_path, stop, code):
    log, hung, store, scratch = (tmp_path / name for name in ("log", "hung", "s.db", "scratch"))
    scratch.mkdir()
    solver = f"m={command(HANGS_ONCE, log, hung, '{seed}')}"
    words = [
        "compare",
        str(write(tmp_path, "a.xml", SAT)),
        "-s",
        solver,
        "--seeds",
        "4",
        "--store",
        str(store),
    ]
    environment = {**os.environ, "TMPDIR": str(scratch)}
    campaign = subprocess.Popen([sys.executable, "-m", "mabsolve", *words], env=environment, process_group=0)
    wait_until(lambda: len(marks(hung)) == 2 or campaign.poll() is not None)
    family = psutil.Process(campaign.pid).children(recursive=True)
    assert len(family) == 3
    os.killpg(campaign.pid, signal.Signals[stop])
    assert campaign.wait() == code
    wait_until(lambda: not any(is_running(process.pid) for process in family))
    assert not list(scratch.iterdir())

    assert main(words) == 0
    assert marks(log) == [0, 1, 2, 2, 3]
    assert [job.outcome for job in load_comparison(store).jobs] == ["solved"] * 4


@pytest.mark.parametrize("victim", ["campaign", "server"])
def test_a_job_and_its_child_end_when_their_campaign_or_server_is_killed(tmp_path, victim):
    code = """
        import subprocess
        child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(120)'])
        mark(sys.argv[2]); open(sys.argv[2], 'a').write(f'{child.pid} '); time.sleep(120)
    """
    instance, pids = write(tmp_path, "a.xml", SAT), tmp_path / "pids"
    script = "import sys; from mabsolve.experiments import compare; compare(*sys.argv[1:], progress=False)"
    # On Windows, a virtual environment's python.exe only launches the process that we want.
    script = "import os; print(os.getpid(), flush=True); " + script
    words = [sys.executable, "-c", script, instance, f"m={command(code, pids)}"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as launched:
        campaign = psutil.Process(int(launched.stdout.readline()))
        wait_until(lambda: len(marks(pids)) == 2)
        (campaign if victim == "campaign" else campaign.children()[0]).kill()
        wait_until(lambda: not any(map(is_running, marks(pids))))


def test_a_wrong_answer_is_loud_and_fails_the_command(tmp_path, capsys):
    liar = "liar=" + command("say('s SATISFIABLE', v(1, 1))")
    instance = write(tmp_path, "a.xml", SAT)
    assert main(["compare", str(instance), "-s", liar, "-s", "chs", "--store", str(tmp_path / "s.db")]) == 1
    output = capsys.readouterr()
    assert "WRONG: a: wrong solution from liar" in output.out
    assert "2/2 jobs, 1 wrong, 1 solved" in output.err


def test_a_bad_option_is_one_line(tmp_path, capsys):
    assert main(["compare", "a.xml", "-s", "chs", "--seeds", "0", "--store", str(tmp_path / "s.db")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "seeds must be at least 1" in line


def test_a_sweep_from_a_file_resumes_until_its_code_changes(tmp_path, capsys):
    code = """from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS
sweep = {f"alpha0={a}": CHS(a) for a in (0.1, 0.2)} | {"own": Bandit([CHS()], reward=lambda run: 0.25)}"""
    instance, store = write(tmp_path, "a.xml", SAT), str(tmp_path / "s.db")

    def progress(code, *more):
        words = [str(instance), "-s", f"{write(tmp_path, 'mine.py', code)}:sweep", "--store", store]
        assert main(["compare", *words, *more]) == 0
        return capsys.readouterr().err.splitlines()[-1]

    assert progress(code, "--conflict-limit", "50") == "3/3 jobs, 3 solved"
    assert progress(code.replace("25", "5"), "--conflict-limit=50") == "3/3 jobs, 2 from the store, 1 solved"
    assert progress(code) == "3/3 jobs, 3 solved"
    assert load_comparison(store, conflict_limit=0).strategies[:2] == ("alpha0=0.1", "alpha0=0.2")
    assert main(["report", store, "--conflict-limit", "50"]) == 0
    (headline,) = (line for line in capsys.readouterr().out.splitlines() if "at most" in line)
    assert headline.endswith("60 s and 50 conflicts each")
