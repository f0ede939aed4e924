import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from mabsolve.experiments import load_comparison
from mabsolve.experiments.campaigns.instances import collect_instances
from mabsolve.experiments.storage.output import write_text
from mabsolve.experiments.storage.records import Answer, Limits, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.model import InputError
from tests.experiments.made_up import bound, entry, sat, standings, store_of, timeout


def execute(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


@pytest.mark.parametrize("cost", [0, -7, 10**30, (3, -1)])
def test_a_job_comes_back_as_it_was_stored(tmp_path, cost):
    stored = entry("a'; DROP TABLE jobs; --", "é", bound(cost), seed=4, limits=Limits(2.5, 64), path="/a.xml")
    name = "no #1 100%.db" if os.name == "nt" else "what? 100%.db"
    Store(tmp_path / name, create=True).add([stored])
    (job,) = Store(tmp_path / name).jobs()
    assert (job.key, job.path, job.objective, job.checked) == (stored.key, "/a.xml", cost, True)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_job_run_again_replaces_the_first_and_its_details(tmp_path):
    store = Store(tmp_path / "s.db", create=True)
    store.add([entry("a", "x", Answer(Outcome.CRASH, details=b"old"))])
    store.add([entry("a", "x", sat())])
    assert [job.outcome for job in store.jobs()] == [Outcome.SOLVED]
    assert execute(store.path, "SELECT * FROM details") == []


@pytest.mark.parametrize("kind", ["text", "byte", "long text", "database", "newer", "truncated"])
def test_a_file_that_cannot_be_used_is_refused_and_left_alone(tmp_path, kind):
    path = tmp_path / "s.db"
    if kind in ("text", "byte", "long text"):
        path.write_text({"text": "my thesis", "byte": "a", "long text": "my thesis " * 10}[kind])
    elif kind == "database":
        execute(path, "CREATE TABLE jobs (name)")
    else:
        store_of(path, {"a": {"x": sat()}})
        if kind == "newer":
            execute(path, "PRAGMA user_version = 4")
        else:
            path.write_bytes(path.read_bytes()[:5000])
    before = path.read_bytes()
    cause = {"newer": "format 4.*upgrade", "truncated": "malformed"}.get(kind, "not a mabsolve store")
    with pytest.raises(InputError, match=f"s.db: .*{cause}"):
        Store(path, create=True).jobs()
    assert path.read_bytes() == before


def test_reading_creates_nothing(tmp_path):
    with pytest.raises(InputError, match="no such store"):
        load_comparison(tmp_path / "typo.db")
    assert not list(tmp_path.iterdir())


def test_a_write_cut_short_by_a_kill_is_rolled_back(tmp_path):
    path = store_of(tmp_path / "s.db", {"a": {"x": sat(), "y": timeout()}})
    half_write = """
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.execute("PRAGMA cache_size = 1")
database.execute("UPDATE jobs SET message = hex(randomblob(500000))")
os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-S", "-c", half_write, path], check=False)
    assert (tmp_path / "s.db-journal").exists()
    assert [job.message for job in Store(path).jobs()] == ["", ""]


def test_a_store_of_format_1_stays_readable(tmp_path):
    comparison = load_comparison(shutil.copy(Path(__file__).with_name("format-1.db"), tmp_path))
    assert {name: row.solved for name, row in standings(comparison).items()} == {
        "mab-chs": 3,
        "mab-vh": 3,
        "virtual best": 3,
    }
    jobs = {job.instance: job for job in comparison.jobs if job.strategy == "mab-chs"}
    assert jobs["broken"].outcome is Outcome.BAD_INPUT
    assert comparison.result(jobs["broken"]) is None
    assert comparison.result(jobs["cop"]).solution == {"x": 4, "y": 5}
    result = comparison.result(jobs["langford"])
    assert len(result.runs) == jobs["langford"].runs > 1
    assert (result.conflicts, result.runs[0].cutoff, len(result.arms)) == (jobs["langford"].conflicts, 50, 9)


def test_nothing_that_looks_at_a_store_drops_the_locks_on_it(tmp_path):
    path = store_of(tmp_path / "s.db", {"a": {"x": sat()}})
    rival = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
    with closing(sqlite3.connect(path, isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        load_comparison(path)
        with pytest.raises(InputError, match="will not be overwritten"):
            write_text(path, "a report")
        with pytest.raises(OSError, match="a database, not an instance"):
            collect_instances(path)[0].content()
        refusal = subprocess.run([sys.executable, "-S", "-c", rival, path], capture_output=True, text=True)
    assert "database is locked" in refusal.stderr


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_the_journal_of_another_program_is_not_replayed(tmp_path, journal):
    half_write = f"""
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.executescript("PRAGMA journal_mode = {journal}; PRAGMA cache_size = 1; CREATE TABLE notes (text)")
database.execute("INSERT INTO notes VALUES (randomblob(500000))")
os._exit(0)
"""
    subprocess.run([sys.executable, "-S", "-c", half_write, tmp_path / "other.db"], check=True)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match="not a mabsolve store"):
        Store(tmp_path / "other.db", create=True)
    assert len(before) > 1 and {path: path.read_bytes() for path in tmp_path.iterdir()} == before
