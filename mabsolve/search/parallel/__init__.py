"""One solve in several processes."""

import os

from mabsolve._support.validation import require_integer
from mabsolve.model import InputError

MOST_WORKERS = 256


def require_workers(workers: int) -> None:
    require_integer("workers", workers, 1, MOST_WORKERS)
    if workers > 1:
        require_start_method()


def require_start_method() -> None:
    from mabsolve._support.processes import START_METHOD

    if (method := os.environ.get(START_METHOD, "")) not in ("", "fork", "spawn"):
        raise InputError(f"{START_METHOD} must be 'fork' or 'spawn', not {method!r}")
