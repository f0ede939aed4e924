import io
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from mabsolve.experiments import compare, record
from mabsolve.experiments.storage.records import Outcome
from tests.experiments.mock_solvers import SAT, UNSAT, command, is_running, marks, wait_until, write
from tests.search.problems import ruler

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_worker_killed_midway_loses_no_job_and_needs_no_shared_file(client, tmp_path):
    # The job of seed 2 hangs on its first attempt, for the test to kill its worker.
    code = """
        if sys.argv[3] == '2' and not os.path.exists(sys.argv[2]):
            mark(sys.argv[2]); time.sleep(60)
        say('s SATISFIABLE', v(0, 1))
    """
    instance, hung = write(tmp_path, "a.xml", SAT), tmp_path / "hung"
    solver = {"m": command(code, hung, "{seed}")}
    with ThreadPoolExecutor() as background:
        campaign = background.submit(compare, instance, solver, seeds=6, scheduler=client)
        wait_until(lambda: marks(hung) or campaign.done())
        instance.unlink()
        (job,) = marks(hung)
        worker = psutil.Process(job).parent().parent().pid
        assert worker in client.run(os.getpid).values()
        os.kill(worker, signal.SIGKILL)
        comparison = campaign.result()
    assert [(job.seed, job.outcome, job.checked) for job in comparison.jobs] == [
        (seed, Outcome.SOLVED, True) for seed in range(6)
    ]
    assert not is_running(job)


def test_an_address_and_a_second_run(client, tmp_path):
    solver = {"m": command("mark(sys.argv[2]); say('s UNSATISFIABLE')", tmp_path / "log")}
    options = {"scheduler": client.scheduler.address, "store": tmp_path / "s.db", "jobs": 1}
    for seeds in (2, 3):
        assert (
            compare(write(tmp_path, "a.xml", UNSAT), solver, seeds=seeds, **options).summary()[0].solved == 1
        )
    assert len(marks(tmp_path / "log")) == 3


def test_killing_the_campaign_stops_its_jobs_on_the_workers(client, tmp_path):
    solver = "m=" + command("os.fork(); mark(sys.argv[2]); time.sleep(120)", tmp_path / "pids")
    words = [write(tmp_path, "a.xml", SAT), "-s", solver, "--seeds", "4", "--time-limit", "120"]
    words += ["--store", tmp_path / "s.db", "--scheduler", client.scheduler.address]
    with subprocess.Popen([sys.executable, "-m", "mabsolve", "compare", *words]) as campaign:
        wait_until(lambda: len(marks(tmp_path / "pids")) >= 2 or campaign.poll() is not None)
        campaign.kill()
    assert campaign.returncode == -signal.SIGKILL
    wait_until(lambda: not any(map(is_running, marks(tmp_path / "pids"))))


def test_a_campaign_says_once_that_it_waits_for_a_worker(tmp_path, monkeypatch):
    monkeypatch.setattr("mabsolve.experiments.campaigns.cluster._CENSUS_SECONDS", 0.05)
    monkeypatch.setattr(sys, "stderr", said := io.StringIO())
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with ThreadPoolExecutor() as background, distributed.LocalCluster(n_workers=0, **local) as cluster:
        instance = write(tmp_path, "a.xml", SAT)
        campaign = background.submit(compare, instance, "chs", scheduler=cluster, progress=False)
        wait_until(lambda: "Waiting" in said.getvalue() or campaign.done())
        cluster.scale(1)
        assert campaign.result().jobs[0].outcome is Outcome.SOLVED
    assert said.getvalue().count("Waiting for a Dask worker") == 1


def test_a_recording_on_a_cluster_replays_like_a_local_one(client):
    def replayed(**options):
        recording = record(ruler(6, 30), "mab-eml", work_limit=1e7, progress=False, **options)
        return recording.replay("mab-eml").scores()

    assert replayed(scheduler=client) == replayed()
