import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from mabsolve.experiments import compare, langford, load_comparison
from mabsolve.experiments.campaigns.competitors import collect_competitors
from mabsolve.experiments.campaigns.instances import collect_instances
from mabsolve.experiments.storage import schema
from mabsolve.experiments.storage.store import Entry, Store
from mabsolve.model import InputError
from tests.experiments.made_up import timeout


@pytest.fixture(params=[1, 2])
def old(tmp_path, request):
    """A store as the release of that format wrote it."""
    return Path(shutil.copy(Path(__file__).with_name(f"format-{request.param}.db"), tmp_path))


def contents(path):
    store = Store(path)
    return {job.id: (job, vars(job), store.result(job)) for job in store.jobs()}


def under_a_work_limit(job):
    return Entry(job.key._replace(work_limit=5), job.path, job.settings, timeout())


def test_an_older_format_is_read_whole_and_left_as_it_is(old):
    before = old.read_bytes()
    store = Store(old, create=True)
    jobs = {job.instance: job for job in store.jobs()}
    assert jobs["langford"].nodes == sum(run.nodes for run in store.result(jobs["langford"]).runs) > 0
    assert jobs["cop"].work == store.result(jobs["cop"]).work > 0 and jobs["cop"].work_limit is None
    assert load_comparison(old).scored_in("work").scores()[0]["primal_dual_integral"] > 0
    assert 0 < jobs["cop"].best_seconds < jobs["cop"].seconds
    assert (jobs["broken"].nodes, jobs["cop"].conflict_limit) == (None, None)
    assert old.read_bytes() == before


def test_an_upgrade_keeps_every_job_and_result(old):
    before, stores = contents(old), [Store(old), Store(old)]
    for store, job in zip(stores, Store(old).jobs(), strict=False):
        store.add([under_a_work_limit(job)])
    after = contents(old)
    assert {number: after[number] for number in before} == before and len(after) == len(before) + 2
    with closing(sqlite3.connect(old)) as database:
        assert schema.format_of(database) == 3
        assert not database.execute("PRAGMA foreign_key_check").fetchall()


def test_an_upgrade_that_fails_changes_nothing(old, monkeypatch):
    before = old.read_bytes()
    monkeypatch.setattr(schema, "_JOBS", "not SQL")
    with pytest.raises(InputError, match="syntax error"):
        Store(old).add([under_a_work_limit(Store(old).jobs()[0])])
    assert old.read_bytes() == before


def test_a_campaign_of_an_older_format_resumes(old):
    instances = {"langford": langford(5)}
    with closing(sqlite3.connect(old)) as database, database:
        for table, (named,) in (
            ("instances", collect_instances(instances)),
            ("strategies", collect_competitors("mab-chs")),
        ):
            database.execute(f"UPDATE {table} SET hash = ? WHERE name = ?", (named.hash, named.name))
    jobs = compare(instances, "mab-chs", time_limit=10, seeds=2, store=old, progress=False).jobs
    assert [job.host == "example" for job in jobs] == [True, False]
