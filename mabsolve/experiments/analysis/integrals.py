"""The primal integral of Berthold (Operations Research Letters 41(6), 2013)."""

from collections.abc import Iterable, Sequence


def primal_gap(cost: int, best: int) -> float:
    """|cost − best| / max(|cost|, |best|); 0 if they are equal, and 1 if their signs differ."""
    if cost == best:
        return 0.0
    return 1.0 if cost * best < 0 else abs(cost - best) / max(abs(cost), abs(best))


def primal_integral(improvements: Iterable[Sequence[int]], best: int, end: float) -> float:
    """Integrate the gap up to `end`, over (seconds, cost) pairs. It is 1 before the first solution."""
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, cost in improvements:
        if seconds >= end:
            break
        area += gap * (seconds - since)
        since, gap = seconds, primal_gap(cost, best)
    return area + gap * (end - since)
