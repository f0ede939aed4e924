"""Whether the linear constraints around a cycle have a solution in the reals.

x + y < z < x + y creeps only once search has fixed x, and would do so again for each value of x. This test
keeps x open, and so refutes them all.
"""

from collections import deque
from collections.abc import Mapping
from fractions import Fraction
from math import gcd

from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.equations import open_terms
from mabsolve.propagation.network import Network

MOST_TERMS = 1000
MOST_STEPS = 100_000
STEPS_OF_A_FRACTION = 5

Row = tuple[frozenset[tuple[int, int]], int]
"""The sum of some (variable, coefficient) terms is at most the number."""


def refute(network: Network, causes: Mapping[int, int]) -> list[int]:
    """Return constraints that have no solution together, from around these bounds and causes; or nothing."""
    sources = _rows(network, causes)
    conflict = infeasible(list(sources), Allowance(network.store, MOST_STEPS))
    return sorted({sources[row] for row in conflict})


def _rows(network: Network, causes: Mapping[int, int]) -> dict[Row, int]:
    """Return inequalities and their constraints, the nearest first."""
    store, allowance = network.store, Allowance(network.store, MOST_TERMS)
    sources: dict[Row, int] = {}
    pending = deque((bound >> 1, c) for bound, c in causes.items())
    seen: set[int] = set()
    while pending and allowance.covers(1):
        x, c = pending.popleft()
        for forms in network.propagators[c].limits(x):
            if not allowance.covers(sum(len(terms) for terms, _ in forms)):
                break
            if len(forms) != 1:
                continue
            coeffs, number = open_terms(store, forms[0])
            if sum(coeff * store.bounds(y)[coeff > 0] for y, coeff in coeffs.items()) > number:
                divisor = gcd(*coeffs.values()) or 1
                terms = frozenset((y, coeff // divisor) for y, coeff in coeffs.items())
                sources.setdefault((terms, number // divisor), c)
            for y in sorted(coeffs.keys() - seen):
                seen.add(y)
                if len(pending) < allowance.left:
                    pending += [(y, other) for other in network.constraints_of(y)]
    return sources


def infeasible(rows: list[Row], allowance: Allowance) -> list[Row]:
    """Return rows that no reals within the store's bounds meet. Nothing may only mean that steps ran out.

    This is the simplex method of Dutertre and de Moura (2006), in exact arithmetic and with Bland's rule.
    The sum of row k is the variable ~k, which has no lower bound.
    """
    lows: dict[int, int] = {}
    highs = {~k: number for k, (_, number) in enumerate(rows)}
    tableau = {~k: {x: Fraction(coeff) for x, coeff in terms} for k, (terms, _) in enumerate(rows)}
    for row in tableau.values():
        for x in row:
            lows[x], highs[x] = allowance.store.bounds(x)
    values = {x: Fraction(low) for x, low in lows.items()}
    for x, row in tableau.items():
        values[x] = sum((coeff * values[y] for y, coeff in row.items()), Fraction(0))
    while allowance.covers(STEPS_OF_A_FRACTION * len(tableau)):
        broken = [x for x in tableau if values[x] > highs[x] or (x in lows and values[x] < lows[x])]
        if not broken:
            break
        x = min(broken)
        row, rising = tableau.pop(x), values[x] <= highs[x]
        free = [
            y for y, coeff in row.items() if values[y] != (highs if (coeff > 0) == rising else lows).get(y)
        ]
        if not free:
            return [rows[~y] for y in (x, *row) if y < 0]
        y, target = min(free), lows[x] if rising else highs[x]
        pivot = row.pop(y)
        step = (target - values[x]) / pivot
        values[x], values[y] = Fraction(target), values[y] + step
        solved = {x: 1 / pivot, **{z: -coeff / pivot for z, coeff in row.items()}}
        for basic, other in tableau.items():
            if y in other:
                allowance.covers(STEPS_OF_A_FRACTION * len(solved))
                factor = other.pop(y)
                values[basic] += factor * step
                for z, coeff in solved.items():
                    other[z] = other.get(z, 0) + factor * coeff
                    if not other[z]:
                        del other[z]
        tableau[y] = solved
    return []
