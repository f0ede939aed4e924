"""Traces: the runs of a solve, one JSON object on each line."""

import json
import math
import os
from typing import Any, NamedTuple

from mabsolve.model import InputError
from mabsolve.records.result import Run

FORMAT = 1
_LATER_FIELDS = Run._fields[Run._fields.index("cut_short") :]
"""Not every trace of format 1 has these."""


class TraceLine(NamedTuple):
    number: int
    run: Run
    arm_name: object
    arm_groups: tuple[str, ...]


def trace_line(run: Run, arm_name: str, arm_groups: tuple[str, ...] = ()) -> str:
    record = {"format": FORMAT, **run._asdict(), "arm_name": arm_name, "arm_groups": arm_groups}
    return json.dumps(record, allow_nan=False)


def _run_of(record: Any) -> Run:
    if not isinstance(record, dict) or type(record.get("format")) is not int:
        raise ValueError("this is not the record of a run")
    if record["format"] > FORMAT:
        raise ValueError(f"format {record['format']} needs a newer mabsolve")
    for name in _LATER_FIELDS:
        record.setdefault(name, Run._field_defaults[name])
    if missing := [name for name in Run._fields if name not in record]:
        raise ValueError(f"the field {missing[0]!r} is missing")
    for name, kind in Run.__annotations__.items():
        value = record[name]
        if kind in (int, float) and not (type(value) in (int, kind) and math.isfinite(value)):
            raise ValueError(f"the field {name!r} must be a finite {kind.__name__}, not {value!r}")
        if kind is bool and type(value) is not bool:
            raise ValueError(f"the field {name!r} must be true or false, not {value!r}")
    outer = [] if record["outer_rewards"] is None else record["outer_rewards"]
    if not isinstance(outer, list) or not all(type(r) in (int, float) and 0 <= r <= 1 for r in outer):
        raise ValueError(f"the field 'outer_rewards' must list numbers from 0 to 1, not {outer!r}")
    return Run._make(
        tuple(value) if isinstance(value := record[name], list) else value for name in Run._fields
    )


def _groups_of(record: dict[str, Any]) -> tuple[str, ...]:
    groups = record.get("arm_groups", [])
    if not isinstance(groups, list) or not all(isinstance(name, str) for name in groups):
        raise ValueError(f"the field 'arm_groups' must list names, not {groups!r}")
    if groups and len(groups) != len(record["outer_rewards"] or ()):
        raise ValueError("the field 'outer_rewards' must have a reward for each of 'arm_groups'")
    return tuple(groups)


def read_trace(path: str | os.PathLike[str]) -> tuple[Run, ...]:
    """Return the runs that `mabsolve solve --trace` wrote."""
    return tuple(line.run for line in read_lines(path))


def read_lines(path: str | os.PathLike[str]) -> list[TraceLine]:
    from mabsolve.formats.source import load_text

    lines = []
    for number, line in enumerate("".join(load_text(path)).split("\n"), 1):
        try:
            if line.strip():
                record = json.loads(line)
                lines.append(TraceLine(number, _run_of(record), record.get("arm_name"), _groups_of(record)))
        except ValueError as error:
            cause = f"not JSON: {error.msg}" if isinstance(error, json.JSONDecodeError) else error
            raise InputError(f"{os.fspath(path)}:{number}: {cause}") from None
    return lines
