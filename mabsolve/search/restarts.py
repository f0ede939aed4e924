"""Restart sequences: the cutoff of each run, counted in backtracks or in decisions."""

import itertools
from collections.abc import Iterator
from dataclasses import KW_ONLY
from typing import Literal

from mabsolve.immutable import immutable
from mabsolve.validation import LARGEST_CUTOFF, require_integer, require_number

Count = Literal["backtracks", "decisions"]


def _require_count(owner: str, count: str) -> None:
    if count not in ("backtracks", "decisions"):
        raise ValueError(f"{owner}: count must be 'backtracks' or 'decisions', not {count!r}")


@immutable
class Geometric:
    """Run k, from 0, has the cutoff ⌊first × factor^k⌋ (Walsh, 1999).

    With a `period`, the sequence begins again after that many runs, from first × 2, then first × 3, and
    so on, as in ACE.
    """

    first: int = 100
    factor: float = 1.1
    _: KW_ONLY
    count: Count = "backtracks"
    period: int | None = None

    def __post_init__(self) -> None:
        require_integer("Geometric: first", self.first)
        require_number("Geometric: factor", self.factor, 1)
        _require_count("Geometric", self.count)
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
    """The cutoffs are `unit` × 1, 1, 2, 1, 1, 2, 4, 1, … (Luby, Sinclair and Zuckerman, 1993)."""

    unit: int = 100
    _: KW_ONLY
    count: Count = "backtracks"

    def __post_init__(self) -> None:
        require_integer("Luby: unit", self.unit)
        _require_count("Luby", self.count)

    def cutoffs(self) -> Iterator[int]:
        """Yield the cutoff of each run, without end."""
        # The n-th ascent climbs 1, 2, 4, … up to the largest power of two that divides n.
        for ascent in itertools.count(1):
            for power in range((ascent & -ascent).bit_length()):
                yield min(int(self.unit) << power, LARGEST_CUTOFF)


@immutable
class Constant:
    """Every run has the same cutoff. Only the nogoods from restarts then keep the search complete."""

    cutoff: int = 100
    _: KW_ONLY
    count: Count = "backtracks"

    def __post_init__(self) -> None:
        require_integer("Constant: cutoff", self.cutoff)
        _require_count("Constant", self.count)

    def cutoffs(self) -> Iterator[int]:
        """Yield the cutoff of each run, without end."""
        return itertools.repeat(int(self.cutoff))
