"""Sets of values as windows of 64, the form in which propagators read them."""

from collections.abc import Iterable, Sequence

from mabsolve.lowering.builder import Builder, check_magnitude
from mabsolve.model import Domain


def union(builder: Builder, xs: Iterable[int]) -> Domain:
    domains = {builder.domains[x] for x in xs}
    if len(domains) == 1:
        return domains.pop()
    return Domain(interval for domain in domains for interval in domain.intervals)


def window_starts(values: Domain) -> list[int]:
    """Return the first value of each of the fewest disjoint windows that cover the set."""
    starts: list[int] = []
    for low, high in values.intervals:
        starts += range(max(low, starts[-1] + 64) if starts else low, high + 1, 64)
    return starts


def window_masks(values: Domain, starts: Sequence[int]) -> list[int]:
    """Return the part of the set that lies in each window."""
    masks = []
    intervals, first = values.intervals, 0
    for start in starts:
        while first < len(intervals) and intervals[first][1] < start:
            first += 1
        mask = 0
        for low, high in intervals[first : first + 64]:
            if low > start + 63:
                break
            mask |= (2 << min(high - start, 63)) - (1 << max(low - start, 0))
        masks.append(mask)
    return masks


def windows(builder: Builder, values: Domain) -> tuple[list[int], list[int]]:
    """Return the starts and the masks of a set."""
    key = ("windows", values)
    if key not in builder.cache:
        starts = window_starts(values)
        check_magnitude(*starts[:1], *(start + 64 for start in starts[-1:]))
        builder.cache[key] = starts, window_masks(values, starts)
    found: tuple[list[int], list[int]] = builder.cache[key]
    return found
