"""One solve in several processes."""

import os

from mabsolve._support.validation import require_integer
from mabsolve.model import InputError

MOST_WORKERS = 256


def require_workers(workers: int) -> None:
    require_integer("workers", workers, 1, MOST_WORKERS)
    if workers > 1 and not hasattr(os, "fork"):
        raise InputError("workers: more than one needs Linux or macOS; on Windows, use WSL")
