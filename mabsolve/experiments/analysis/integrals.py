"""The primal and the primal-dual integral of Berthold (Operations Research Letters 41(6), 2013)."""

import json
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from mabsolve.experiments.analysis.units import Unit
from mabsolve.experiments.storage.records import JobRecord

Steps = Sequence[Sequence[Any]]
"""Pairs of an effort and the value that holds from then on, in order."""

_COLUMN = {"seconds": 0, "work": 1, "conflicts": 2}


def primal_gap(cost: int | None, best: int | None) -> float:
    """|cost − best| / max(|cost|, |best|); 0 if they are equal, 1 if their signs differ or one is None."""
    if cost is None or best is None:
        return 1.0
    if cost == best:
        return 0.0
    return 1.0 if cost * best < 0 else abs(cost - best) / max(abs(cost), abs(best))


def primal_integral(costs: Steps, best: int, end: float) -> float:
    """Integrate the gap from the cost to the best one up to `end`. It is 1 before the first solution."""
    return _area(((at, primal_gap(cost, best)) for at, cost in costs), end)


def primal_dual_integral(costs: Steps, bounds: Steps, end: float) -> float:
    """Integrate the gap from the cost to the proven bound up to `end`. It is 1 until there are both."""
    changes = [(at, side, value) for side, steps in enumerate((costs, bounds)) for at, value in steps]
    sides: list[int | None] = [None, None]
    gaps = []
    for at, side, value in sorted(changes, key=itemgetter(0)):
        sides[side] = value
        gaps.append((at, primal_gap(*sides)))
    return _area(gaps, end)


def costs_and_bounds(job: JobRecord, unit: Unit) -> tuple[Steps, Steps] | None:
    """Return when the job's cost and its bound moved, or None if it has a cost that was not followed."""
    steps, column = json.loads(job._steps or "[]"), _COLUMN[unit.name]
    if job.objective is not None and job._improvements is None:
        return None
    costs = json.loads(job._improvements or "[]")
    if unit.name != "seconds" and costs:
        firsts = {step[3]: step[column] for step in reversed(steps)}
        # A cost that no run ended with came from a hint, or was passed by another worker's.
        costs = [(firsts[cost], cost) for _, cost in costs if cost in firsts] or [(0, costs[-1][1])]
    return costs, [(step[column], step[4]) for step in steps]


def _area(gaps: Iterable[tuple[float, float]], end: float) -> float:
    area, since, gap = 0.0, 0.0, 1.0
    for at, following in gaps:
        if at >= end:
            break
        area += gap * (at - since)
        since, gap = at, following
    return area + gap * (end - since)
