"""Sets of integers, stored as intervals."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from math import inf
from operator import index

import numpy as np

from mabsolve.model.errors import UnsupportedError
from mabsolve.model.limits import MAX_TERMS

_MOST_LISTED = 1 << 16
"""A longer range with a step is kept as it is written."""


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
        # A progression must hash alike without listing its intervals.
        self._hash = hash(intervals if size <= _MOST_LISTED else (size, intervals[0][0], intervals[-1][1]))

    @classmethod
    def of(cls, values: Iterable[int]) -> "Domain":
        """Return the domain that holds these values."""
        if isinstance(values, range) and values:
            rising = values if values.step > 0 else values[::-1]
            if rising.step == 1:
                return cls.range(rising[0], rising[-1])
            if rising[_MOST_LISTED:]:
                return _Progression(rising)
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
        """How many values it holds."""
        return self._size

    @property
    def step(self) -> int:
        """Above 1 for a long range with a step, whose `intervals` are listed only if they are asked for."""
        return 1

    @property
    def min(self) -> int:
        """Its least value."""
        return self._intervals[0][0]

    @property
    def max(self) -> int:
        """Its greatest value."""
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
        return isinstance(other, Domain) and self._hash == other._hash and self._intervals == other._intervals

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return " ".join(str(lo) if lo == hi else f"{lo}..{hi}" for lo, hi in self._intervals)

    def __repr__(self) -> str:
        return f"Domain({list(self._intervals)})"


class _Progression(Domain):
    __slots__ = ("_listed", "_values")

    def __init__(self, values: range) -> None:
        self._values = values
        self._listed: tuple[tuple[int, int], ...] = ()
        self._size = (values[-1] - values[0]) // values.step + 1
        self._hash = hash((self._size, values[0], values[-1]))

    @property
    def _intervals(self) -> tuple[tuple[int, int], ...]:  # type: ignore[override]
        if self._size > MAX_TERMS:
            raise UnsupportedError(f"model: {self} has too many values to be listed")
        self._listed = self._listed or tuple(zip(self._values, self._values, strict=True))
        return self._listed

    @property
    def step(self) -> int:
        return self._values.step

    @property
    def min(self) -> int:
        return self._values[0]

    @property
    def max(self) -> int:
        return self._values[-1]

    def __contains__(self, value: int) -> bool:
        return self.min <= value <= self.max and (value - self.min) % self.step == 0

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __bool__(self) -> bool:
        return True

    def __and__(self, other: Domain) -> Domain:
        if other.step > 1:
            return super().__and__(other)
        parts = [
            self._values[
                max(-((self.min - low) // self.step), 0) : max((high - self.min) // self.step + 1, 0)
            ]
            for low, high in other.intervals
        ]
        return Domain.of(parts[0] if len(parts) == 1 else chain(*parts))

    # Python asks a subclass first, so `domain & progression` comes here too.
    def __rand__(self, other: Domain) -> Domain:
        return self & other

    def __eq__(self, other: object) -> bool:
        return self._values == other._values if isinstance(other, _Progression) else super().__eq__(other)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Domain.of, (self._values,)

    def __str__(self) -> str:
        return repr(self._values)

    def __repr__(self) -> str:
        return f"Domain.of({self._values})"
