"""Jobs read back from the CSV file of `export_csv`, or from one that keeps only some of its columns."""

import csv
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mabsolve.experiments.storage.databases import application_id
from mabsolve.experiments.storage.records import Goal, JobRecord, Outcome
from mabsolve.model import InputError
from mabsolve.records.result import Cost, Result, Status

_FORMULA_STARTS = ("=", "+", "-", "@")
_REQUIRED = "instance", "strategy", "seed", "outcome", "status", "goal", "seconds", "time_limit"


def is_formula(text: str) -> bool:
    """Whether a spreadsheet might run it. The export puts an apostrophe before such text."""
    return text.lstrip().startswith(_FORMULA_STARTS) or text[:1] in ("\t", "\r")


def is_csv(path: str | os.PathLike[str]) -> bool:
    file = Path(path)
    return file.suffix.lower() == ".csv" and file.is_file() and application_id(file) is None


def _text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and is_formula(cell[1:]) else cell


def _integer(cell: str) -> int:
    """pandas writes 3.0 for 3 in a column that has a gap."""
    return int(cell.removesuffix(".0"))


def _count(cell: str) -> int:
    if not 0 <= (value := _integer(cell)) < 2**63:
        raise ValueError
    return value


def _amount(cell: str) -> float:
    if not 0 <= (value := float(cell)) < math.inf:
        raise ValueError
    return value


def _cost(cell: str) -> Cost:
    is_lexicographic = cell.startswith("(") and "," in cell
    return tuple(map(int, cell.strip("(,)").split(","))) if is_lexicographic else _integer(cell)


_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys("instance strategy message path instance_hash settings settings_hash".split(), _text),
    **dict.fromkeys("version host finished".split(), _text),
    **dict.fromkeys("seed runs conflicts decisions nodes work".split(), _count),
    **dict.fromkeys("memory_limit conflict_limit work_limit".split(), lambda cell: _count(cell) or None),
    **dict.fromkeys("seconds peak_megabytes time_limit best_seconds".split(), _amount),
    "outcome": Outcome,
    "status": Status,
    "goal": Goal,
    "objective": _cost,
    "checked": lambda cell: bool(["false", "true"].index(cell.lower())),
}


class CsvRows:
    """It stands in for a store, and has no solutions or runs."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = path

    def jobs(self) -> list[JobRecord]:
        jobs: dict[object, JobRecord] = {}
        with open(self.path, encoding="utf-8-sig", newline="") as file:
            try:
                lines = file.readlines()
            except UnicodeDecodeError:
                raise InputError(f"{self.path}: the file is not UTF-8 text") from None
        # A spreadsheet may have saved it with another separator.
        separator = max(",;\t", key=next(filter(str.strip, lines), "").count)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        rows = (row for row in reader if "".join(row).strip())
        try:
            header = [name.strip().lower() for name in next(rows, [])]
            _check_header(header)
            for row in rows:
                job = _job(header, row, len(jobs))
                if jobs.setdefault(job.key, job) is not job:
                    raise ValueError("an earlier row has the same instance, strategy, seed and limits")
        except (ValueError, csv.Error) as error:
            raise InputError(f"{self.path}:{max(reader.line_num, 1)}: {error}") from None
        return list(jobs.values())

    def result(self, job: JobRecord) -> Result | None:
        return None


def _check_header(header: list[str]) -> None:
    if missing := [name for name in _REQUIRED if name not in header]:
        raise ValueError(f"the column {missing[0]!r} is missing from the first row")
    if repeated := [name for name in _PARSERS if header.count(name) > 1]:
        raise ValueError(f"the column {repeated[0]!r} is repeated")


def _job(header: list[str], row: list[str], number: int) -> JobRecord:
    if len(row) != len(header):
        raise ValueError(f"the row has {len(row)} cells, and the header {len(header)}")
    values: dict[str, Any] = {name: "" if parse is _text else None for name, parse in _PARSERS.items()}
    for name, cell in zip(header, row, strict=True):
        try:
            if name in _PARSERS and (cell or (name in _REQUIRED and name != "goal")):
                values[name] = _PARSERS[name](cell)
        except ValueError:
            raise ValueError(f"the column {name!r} cannot hold {cell[:40]!r}") from None
    if not values["time_limit"]:
        raise ValueError("the column 'time_limit' cannot hold 0")
    if values["objective"] is not None and values["goal"] in (None, Goal.SATISFY):
        raise ValueError("a row with an objective needs the goal 'minimize' or 'maximize'")
    values |= {"id": number, "instance_hash": values["instance_hash"] or values["instance"]}
    job = JobRecord(**{name: values.pop(name) for name in JobRecord._fields})
    vars(job).update(values)
    return job
