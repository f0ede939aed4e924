"""Sets of integers, stored as intervals."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from math import inf
from operator import index

import numpy as np


class Domain:
    """An immutable set of integers. It costs the memory of its bounds, however wide it is."""

    __slots__ = ("_hash", "_intervals", "_size")

    def __init__(self, intervals: Iterable[tuple[int, int]] = ()) -> None:
        """Take the union of inclusive `(lo, hi)` pairs, in any order."""
        merged: list[tuple[int, int]] = []
        for lo, hi in sorted((index(lo), index(hi)) for lo, hi in intervals):
            if lo > hi:
                continue
            if merged and lo <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(hi, merged[-1][1]))
            else:
                merged.append((lo, hi))
        self._store(tuple(merged), sum(hi - lo + 1 for lo, hi in merged))

    def _store(self, intervals: tuple[tuple[int, int], ...], size: int) -> None:
        self._intervals = intervals
        self._size = size
        self._hash = hash(intervals)

    @classmethod
    def of(cls, values: Iterable[int]) -> "Domain":
        """Return the domain that holds these values."""
        if isinstance(values, range) and values.step == 1:
            return cls.range(values.start, values.stop - 1)
        if not (
            isinstance(values, np.ndarray) and values.dtype == np.int64 and values.ndim == 1 and len(values)
        ):
            members = set(map(index, values))
            starts = sorted([value for value in members if value - 1 not in members])
            ends = sorted([value for value in members if value + 1 not in members])
        else:
            ordered = np.sort(values)
            before, after = ordered[:-1], ordered[1:]
            gaps = (before < after) & (before < after - 1)
            starts, ends = (
                [int(ordered[0]), *after[gaps].tolist()],
                [*before[gaps].tolist(), int(ordered[-1])],
            )
        domain = cls.__new__(cls)
        domain._store(tuple(zip(starts, ends, strict=True)), sum(ends) - sum(starts) + len(starts))
        return domain

    @classmethod
    def range(cls, lo: int, hi: int) -> "Domain":
        """Return the domain from `lo` to `hi`, both included."""
        lo, hi, domain = index(lo), index(hi), cls.__new__(cls)
        domain._store(((lo, hi),) if lo <= hi else (), max(hi - lo + 1, 0))
        return domain

    @property
    def intervals(self) -> tuple[tuple[int, int], ...]:
        """Inclusive pairs: sorted, disjoint and not adjacent."""
        return self._intervals

    @property
    def size(self) -> int:
        return self._size

    @property
    def min(self) -> int:
        return self._intervals[0][0]

    @property
    def max(self) -> int:
        return self._intervals[-1][1]

    def __contains__(self, value: int) -> bool:
        after = bisect_right(self._intervals, (value, inf))
        return after > 0 and value <= self._intervals[after - 1][1]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(range(lo, hi + 1) for lo, hi in self._intervals)

    def __bool__(self) -> bool:
        return bool(self._intervals)

    def __and__(self, other: "Domain") -> "Domain":
        mine, theirs = self._intervals, other._intervals
        if mine and theirs:
            if len(theirs) == 1 and theirs[0][0] <= mine[0][0] and mine[-1][1] <= theirs[0][1]:
                return self
            if len(mine) == 1 and mine[0][0] <= theirs[0][0] and theirs[-1][1] <= mine[0][1]:
                return other
        common = []
        i = j = 0
        while i < len(mine) and j < len(theirs):
            (a, b), (c, d) = mine[i], theirs[j]
            if a <= d and c <= b:
                common.append((a if a > c else c, b if b < d else d))
            if b < d:
                i += 1
            else:
                j += 1
        domain = Domain.__new__(Domain)
        domain._store(tuple(common), sum([hi - lo + 1 for lo, hi in common]))
        return domain

    def __or__(self, other: "Domain") -> "Domain":
        return Domain(self._intervals + other._intervals)

    def __sub__(self, other: "Domain") -> "Domain":
        if not self:
            return self
        starts = [self.min, *(hi + 1 for _, hi in other._intervals)]
        ends = [*(lo - 1 for lo, _ in other._intervals), self.max]
        return self & Domain(zip(starts, ends, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and self._intervals == other._intervals

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return " ".join(str(lo) if lo == hi else f"{lo}..{hi}" for lo, hi in self._intervals)

    def __repr__(self) -> str:
        return f"Domain({list(self._intervals)})"
