"""What a job needs, by value: whatever runs it shares no file with the campaign."""

from dataclasses import dataclass

from mabsolve.experiments.storage.records import Limits

GRACE_SECONDS = 2.0
"""From SIGTERM at the time limit to SIGKILL: the time a solver has to print what it found."""


@dataclass(frozen=True)
class Job:
    file_name: str | None
    """None if `content` is a pickled `Problem`."""
    content: bytes
    strategy: bytes | tuple[str, ...]
    """A pickled `Bandit`, or the words of a command."""
    seed: int
    limits: Limits
    grace: float
    version: str
    """The campaign's version of mabsolve."""
    conflict_limit: int | None = None
    workers: int = 1
    work_limit: int | None = None
    hint: dict[str, int | str] | None = None
