"""The SQLite file of a campaign. docs/campaigns.md describes its format."""

import json
import os
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple, Protocol

from mabsolve import __version__
from mabsolve.experiments.storage import schema
from mabsolve.experiments.storage.databases import application_id
from mabsolve.experiments.storage.details import unpack
from mabsolve.experiments.storage.digest import digest_of
from mabsolve.experiments.storage.records import Answer, JobKey, JobRecord, storable
from mabsolve.model import InputError
from mabsolve.records.result import Result

APPLICATION_ID = int.from_bytes(b"MABS")
_LOCK_WAIT_SECONDS = 300


class Entry(NamedTuple):
    """A finished job on its way into the store."""

    key: JobKey
    path: str
    settings: str
    answer: Answer


class Results(Protocol):
    """Where a comparison finds the results of its jobs."""

    def result(self, job: JobRecord) -> Result | None: ...


class Store:
    """Each write is one transaction, on disk when it returns. No connection stays open between calls."""

    def __init__(self, path: str | os.PathLike[str] | None, *, create: bool = False) -> None:
        """With no path, the store is a temporary file that lasts as long as this object."""
        if path is None:
            self._folder = tempfile.TemporaryDirectory(prefix="mabsolve-store-")
            path = Path(self._folder.name, "store.db")
        self.path = Path(path).absolute()
        self.name = os.fspath(path)
        self._refuse_foreign_file(create)
        with self._transaction(write=create) as database:
            version = schema.format_of(database)
            self._outdated = 0 < version < schema.FORMAT
            if version > schema.FORMAT:
                raise InputError(
                    f"{self.name}: the store has format {version}, and mabsolve {__version__} "
                    f"reads formats up to {schema.FORMAT}: upgrade mabsolve"
                )
            if version == 0:
                if not create:
                    raise InputError(f"{self.name}: the store is empty")
                database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                schema.create(database)

    def add(self, entries: Iterable[Entry]) -> None:
        """Record jobs, each in place of any earlier one with the same key."""
        if self._outdated:
            # With foreign keys on, dropping the old table of jobs would delete their details.
            with self._transaction(write=True, foreign_keys=False) as database:
                schema.upgrade(database)
            self._outdated = False
        finished = datetime.now(UTC).isoformat(timespec="seconds")
        with self._transaction(write=True) as database:
            for key, path, settings, answer in entries:
                row = {
                    "instance": _intern(database, "instances", key.instance, key.instance_hash, path),
                    "strategy": _intern(database, "strategies", key.strategy, key.settings_hash, settings),
                    "seed": key.seed,
                    "time_limit": key.limits.seconds,
                    "memory_limit": key.limits.megabytes or 0,
                    "conflict_limit": key.conflict_limit or 0,
                    "work_limit": key.work_limit or 0,
                    "version": __version__,
                    "finished": finished,
                    **vars(answer),
                    **digest_of(answer, answer.details)._asdict(),
                    "objective": None if answer.objective is None else json.dumps(answer.objective),
                    "message": storable(answer.message),
                }
                details = row.pop("details")
                job = database.execute(
                    f"INSERT OR REPLACE INTO jobs ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})",
                    list(row.values()),
                ).lastrowid
                if details is not None:
                    database.execute("INSERT INTO details VALUES (?, ?)", (job, details))

    def jobs(self) -> list[JobRecord]:
        try:
            with self._transaction() as database:
                rows = schema.job_rows(database)
            return list(map(schema.job_record, rows))
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{self.name}: the store is damaged: {error}") from error

    def result(self, job: JobRecord) -> Result | None:
        with self._transaction() as database:
            row = database.execute("SELECT result FROM details WHERE job = ?", (job.id,)).fetchone()
        return unpack(row[0]) if row else None

    def _refuse_foreign_file(self, create: bool) -> None:
        # Before any transaction, which could replay another program's journal.
        if not self.path.exists():
            if not create:
                raise InputError(f"{self.name}: no such store")
            if not self.path.parent.is_dir():
                raise InputError(f"{self.name}: its folder does not exist")
            return
        if not self.path.is_file():
            raise InputError(f"{self.name}: a store must be a file")
        if self.path.stat().st_size and application_id(self.path) != APPLICATION_ID:
            raise InputError(f"{self.name}: not a mabsolve store; it was left as it is")

    @contextmanager
    def _transaction(self, *, write: bool = False, foreign_keys: bool = True) -> Iterator[sqlite3.Connection]:
        # Readers open it for writing too, to roll back what a killed campaign left half written.
        address = f"{self.path.as_uri()}?mode={'rwc' if write else 'rw'}"
        try:
            with closing(
                sqlite3.connect(address, uri=True, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
            ) as database:
                database.execute(f"PRAGMA foreign_keys = {foreign_keys:d}")
                database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield database
                database.execute("COMMIT")
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self.name}: {error}") from error


def _intern(database: sqlite3.Connection, table: str, name: str, digest: str, description: str) -> int:
    database.execute(
        f"INSERT OR IGNORE INTO {table} VALUES (NULL, ?, ?, ?)", (name, digest, storable(description))
    )
    query = f"SELECT id FROM {table} WHERE name = ? AND hash = ?"
    return int(database.execute(query, (name, digest)).fetchone()[0])
