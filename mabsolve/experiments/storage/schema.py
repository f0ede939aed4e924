"""The tables of a store, in each format. An older format is read as it is, and upgraded before a write."""

import json
import sqlite3
from typing import Any

from mabsolve.experiments.storage.details import from_json
from mabsolve.experiments.storage.digest import Digest, attach, digest_of
from mabsolve.experiments.storage.records import Goal, JobRecord, Outcome
from mabsolve.records.result import Status

FORMAT = 3

_INSTANCES = """CREATE TABLE instances (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, path TEXT NOT NULL,
    UNIQUE (name, hash))"""
_STRATEGIES = """CREATE TABLE strategies (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, settings TEXT NOT NULL,
    UNIQUE (name, hash))"""
# Format 1 has the columns up to `finished`, and format 2 those up to `arms`.
_JOBS = """CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    instance INTEGER NOT NULL REFERENCES instances, strategy INTEGER NOT NULL REFERENCES strategies,
    seed INTEGER NOT NULL, time_limit REAL NOT NULL, memory_limit INTEGER NOT NULL,
    outcome TEXT NOT NULL, status TEXT NOT NULL, goal TEXT, objective TEXT, checked INTEGER,
    seconds REAL NOT NULL, peak_megabytes REAL, runs INTEGER, conflicts INTEGER, decisions INTEGER,
    message TEXT NOT NULL, version TEXT NOT NULL, host TEXT NOT NULL, finished TEXT NOT NULL,
    conflict_limit INTEGER NOT NULL DEFAULT 0, nodes INTEGER, best_seconds REAL, improvements TEXT, arms TEXT,
    work_limit INTEGER NOT NULL DEFAULT 0, work INTEGER, steps TEXT,
    UNIQUE (instance, strategy, seed, time_limit, memory_limit, conflict_limit, work_limit))"""
_DETAILS = """CREATE TABLE details (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, result BLOB NOT NULL)"""

# In the order of JobRecord's fields.
_SELECT_JOBS = """
SELECT i.name, s.name, seed, outcome, status, goal, objective, checked, seconds, peak_megabytes, runs,
    conflicts, decisions, message, time_limit, nullif(memory_limit, 0), i.path, i.hash, s.settings, s.hash,
    version, host, finished, jobs.id {}
FROM jobs JOIN instances i ON i.id = instance JOIN strategies s ON s.id = strategy
ORDER BY s.id, i.name, i.id, time_limit, memory_limit, seed
"""
_FIELDS = len(JobRecord._fields)
_COLUMNS_IN = {
    1: (("NULL", "NULL"), 0),
    2: (("nullif(conflict_limit, 0)", "NULL"), 4),
    3: (("nullif(conflict_limit, 0)", "nullif(work_limit, 0)"), 6),
}
"""By format: how to select the conflict and work limits, and how many fields of a `Digest` it keeps."""


def format_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def create(database: sqlite3.Connection) -> None:
    for statement in (_INSTANCES, _STRATEGIES, _JOBS, _DETAILS, f"PRAGMA user_version = {FORMAT}"):
        database.execute(statement)


def upgrade(database: sqlite3.Connection) -> None:
    """Rebuild the table of jobs, since SQLite cannot add a limit to its key."""
    if format_of(database) == FORMAT:  # Another campaign came first.
        return
    digests = [(*row[-len(Digest._fields) :], row[_FIELDS - 1]) for row in job_rows(database)]
    columns = ", ".join(f'"{column[1]}"' for column in database.execute("PRAGMA table_info(jobs)"))
    for statement in (
        "CREATE TEMP TABLE former AS SELECT * FROM jobs",
        "DROP TABLE jobs",
        _JOBS,
        f"INSERT INTO jobs ({columns}) SELECT * FROM former",
        f"PRAGMA user_version = {FORMAT}",
    ):
        database.execute(statement)
    settings = ", ".join(f"{column} = ?" for column in Digest._fields)
    database.executemany(f"UPDATE jobs SET {settings} WHERE id = ?", digests)


def job_rows(database: sqlite3.Connection) -> list[tuple[Any, ...]]:
    """Return for each job the fields of its record, its conflict and work limits, and its digest."""
    limits, digested = _COLUMNS_IN[format_of(database)]
    later = ", ".join(["", *limits, *Digest._fields[:digested]])
    rows = database.execute(_SELECT_JOBS.format(later)).fetchall()
    if digested == len(Digest._fields):
        return rows
    whole = []
    for row in rows:
        job = _fields(row[:_FIELDS])
        details = database.execute("SELECT result FROM details WHERE job = ?", (job.id,)).fetchone()
        whole.append((*row, *digest_of(job, details and details[0])[digested:]))
    return whole


def job_record(row: tuple[Any, ...]) -> JobRecord:
    job = _fields(row[:_FIELDS])
    job.conflict_limit, job.work_limit, *digest = row[_FIELDS:]
    attach(job, Digest(*digest))
    return job


def _fields(row: tuple[Any, ...]) -> JobRecord:
    instance, strategy, seed, outcome, status, goal, objective, checked, *rest = row
    return JobRecord(
        instance,
        strategy,
        seed,
        Outcome(outcome),
        Status(status),
        goal and Goal(goal),
        objective and from_json(json.loads(objective)),
        None if checked is None else bool(checked),
        *rest,
    )
