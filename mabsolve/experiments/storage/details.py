"""A `Result` as compressed JSON. Runs are columns under their field names, so `Run` is free to change."""

import json
import zlib
from typing import Any

from mabsolve.records.result import Improvement, Result, Run, Status


def as_document(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "solution": result.solution,
        "objective": result.objective,
        "runs": dict(zip(Run._fields, zip(*result.runs, strict=True), strict=False)),
        "arms": result.arms,
        "improvements": result.improvements,
        "solutions": result.solutions,
        "complete": result.complete,
        "seconds": result.seconds,
        "bound": result.bound,
        "policy_state": result.policy_state,
        "arm_groups": result.arm_groups,
    }


def pack(result: Result) -> bytes:
    text = json.dumps(as_document(result), separators=(",", ":"), default=_plain_number)
    return zlib.compress(text.encode(), 3)


def document_of(details: bytes) -> dict[str, Any]:
    return dict(json.loads(zlib.decompress(details)))


def unpack(details: bytes) -> Result:
    """Rebuild the result. A field of `Run` that was not stored has its default, or None."""
    document = document_of(details)
    stored = document["runs"]
    count = max(map(len, stored.values()), default=0)
    columns = [
        map(from_json, stored[field]) if field in stored else [Run._field_defaults.get(field)] * count
        for field in Run._fields
    ]
    return Result(
        status=Status(document["status"]),
        solution=document["solution"],
        objective=from_json(document["objective"]),
        runs=tuple(map(Run._make, zip(*columns, strict=True))),
        arms=tuple(document["arms"]),
        improvements=tuple(Improvement(at, from_json(cost)) for at, cost in document["improvements"]),
        solutions=document["solutions"],
        complete=document["complete"],
        seconds=document["seconds"],
        bound=document.get("bound"),
        policy_state=document.get("policy_state"),
        arm_groups=tuple(map(tuple, document.get("arm_groups", ()))),
    )


def from_json(value: Any) -> Any:
    """JSON has no tuples, and a lexicographic cost is one."""
    return tuple(value) if isinstance(value, list) else value


def _plain_number(number: Any) -> Any:
    # A user's policy or reward may return NumPy scalars.
    return number.item()
