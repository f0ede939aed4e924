"""Restart sequences: the cutoff of each run, counted in backtracks, decisions, nodes or work."""

import itertools
from collections.abc import Iterator
from dataclasses import KW_ONLY
from typing import Any, Literal, cast, get_args

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import LARGEST_CUTOFF, require_integer, require_number

Count = Literal["backtracks", "decisions", "nodes", "work"]
WORK_OF_A_CONFLICT = 10_000
"""The typical work of one conflict, which converts a cutoff that counts work to one that counts conflicts."""


def count_of(restarts: object) -> Count:
    """Return what a sequence's cutoffs count. A user's may lack `count`, or have a method of that name."""
    count = getattr(restarts, "count", None)
    return cast(Count, count) if isinstance(count, str) and count in get_args(Count) else "backtracks"


def _require_count(restarts: Any) -> None:
    if restarts.count != count_of(restarts):
        names = "'backtracks', 'decisions', 'nodes' or 'work'"
        raise ValueError(f"{type(restarts).__name__}: count must be {names}, not {restarts.count!r}")


def checked_cutoffs(restarts: Any) -> Iterator[int]:
    """Yield the cutoffs of any sequence. Once a finite one has ended, the next run finishes the search."""
    for cutoff in restarts.cutoffs():
        if type(cutoff) is not int or not 0 < cutoff <= LARGEST_CUTOFF:
            require_integer(f"a cutoff of {type(restarts).__name__}", cutoff)
        yield int(cutoff)
    yield from itertools.repeat(LARGEST_CUTOFF)


@immutable
class Geometric:
    """Restarts whose cutoffs grow geometrically: run k, from 0, gets ⌊first × factor^k⌋ (Walsh, 1999).

    Attributes:
        first: The cutoff of the first run.
        factor: The ratio of each cutoff to the one before, at least 1.
        count: What a cutoff counts: "backtracks", "decisions", "nodes" or "work".
        period: If given, the sequence begins again after this many runs, from first × 2, then first × 3, and
            so on, as in the solver ACE.
    """

    first: int = 100
    factor: float = 1.1
    _: KW_ONLY
    count: Count = "backtracks"
    period: int | None = None

    def __post_init__(self) -> None:
        require_integer("Geometric: first", self.first)
        require_number("Geometric: factor", self.factor, 1)
        _require_count(self)
        if self.period is not None:
            require_integer("Geometric: period", self.period)

    def cutoffs(self) -> Iterator[int]:
        """Yield the cutoff of each run, without end."""
        for cycle in itertools.count(1):
            cutoff = 0
            for k in itertools.count() if self.period is None else range(self.period):
                # Once at the ceiling, the power is no longer computed: it would overflow a float.
                if cutoff < LARGEST_CUTOFF:
                    cutoff = int(min(int(self.first) * cycle * float(self.factor) ** k, LARGEST_CUTOFF))
                yield cutoff


@immutable
class Luby:
    """Restarts at the cutoffs `unit` × 1, 1, 2, 1, 1, 2, 4, 1, … (Luby, Sinclair and Zuckerman, 1993).

    Attributes:
        unit: The shortest cutoff.
        count: What a cutoff counts: "backtracks", "decisions", "nodes" or "work".
    """

    unit: int = 100
    _: KW_ONLY
    count: Count = "backtracks"

    def __post_init__(self) -> None:
        require_integer("Luby: unit", self.unit)
        _require_count(self)

    def cutoffs(self) -> Iterator[int]:
        """Yield the cutoff of each run, without end."""
        # The n-th ascent climbs 1, 2, 4, … up to the largest power of two that divides n.
        for ascent in itertools.count(1):
            for power in range((ascent & -ascent).bit_length()):
                yield min(int(self.unit) << power, LARGEST_CUTOFF)


@immutable
class Constant:
    """Restarts at one fixed cutoff. Only the nogoods recorded at restarts then keep the search complete.

    Attributes:
        cutoff: The cutoff of every run.
        count: What it counts: "backtracks", "decisions", "nodes" or "work".
    """

    cutoff: int = 100
    _: KW_ONLY
    count: Count = "backtracks"

    def __post_init__(self) -> None:
        require_integer("Constant: cutoff", self.cutoff)
        _require_count(self)

    def cutoffs(self) -> Iterator[int]:
        """Yield the cutoff of each run, without end."""
        return itertools.repeat(int(self.cutoff))
