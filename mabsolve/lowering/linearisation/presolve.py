"""Stronger and fewer rows with the same integer solutions."""

from collections.abc import Generator, Iterator, Sequence
from math import gcd

from mabsolve.lowering.linearisation.formulation import TERM_PRICE, Column, Form, Row

LARGEST_REACH = 1 << 52
"""Of a row: the sum of its terms' greatest magnitudes. Floating point could not follow a larger one."""
LONGEST_MERGED = 8
"""The literals of an at-most-one that may become part of a larger one."""
MERGING_STEPS = 300_000
"""After which the other at-most-ones stay as they are."""


def reach_of(terms: Form, columns: Sequence[Column]) -> int:
    return sum([abs(coeff) * max(-columns[j].low, columns[j].high, 1) for j, coeff in terms.items()])


def strengthened(row: Row, columns: Sequence[Column]) -> Row | None:
    """Open the sides that always hold, tighten the coefficients, and divide by their gcd. None drops it."""
    terms, low, high = row
    least = most = 0
    for j, coeff in terms.items():
        column = columns[j]
        least += coeff * (column.low if coeff > 0 else column.high)
        most += coeff * (column.high if coeff > 0 else column.low)
    low, high = least if low is None else max(low, least), most if high is None else min(high, most)
    if (low, high) == (least, most) or low > high:
        return None  # It always holds, or never, which propagation sees.
    if high == most:
        terms, low, high, least, most = {j: -coeff for j, coeff in terms.items()}, -high, -low, -most, -least
    is_open = low == least
    if is_open:
        terms, high = _tightened(terms, high, most - high, columns)
    if (divisor := gcd(*terms.values())) > 1:
        terms = {j: coeff // divisor for j, coeff in terms.items()}
        low, high = -(-low // divisor), high // divisor
    return Row(terms, None if is_open else low, high) if reach_of(terms, columns) < LARGEST_REACH else None


def _tightened(terms: Form, high: int, excess: int, columns: Sequence[Column]) -> tuple[Form, int]:
    """One step of a column makes the row hold if its coefficient is the excess, so it need be no larger."""
    tighter = dict(terms)
    for j, coeff in terms.items():
        if abs(coeff) > excess:
            tighter[j] = excess if coeff > 0 else -excess
            high -= (coeff - tighter[j]) * (columns[j].high if coeff > 0 else columns[j].low)
    return tighter, high


def _literals(row: Row, columns: Sequence[Column]) -> list[int] | None:
    """If at most one of some 0/1 columns j, or opposites ~j, is true by this row, return them."""
    if any(abs(coeff) != 1 or columns[j][:2] != (0, 1) for j, coeff in row.terms.items()):
        return None
    literals = [j if coeff > 0 else ~j for j, coeff in row.terms.items()]
    return literals if row.high == 1 - sum([literal < 0 for literal in literals]) else None


def _merged(groups: list[list[int]], longer: list[list[int]]) -> Iterator[list[int]]:
    """Grow each at-most-one greedily into a maximal clique of conflicts, unless an earlier one covers it.

    A step that makes no clique yields an empty one, so that its work is charged.
    """
    rivals: dict[int, set[int]] = {}
    steps = 0
    for group in (*groups, *longer):
        steps += len(group) ** 2 // 8
        if len(group) <= LONGEST_MERGED or steps < MERGING_STEPS:
            for literal in group:
                rivals.setdefault(literal, set()).update(group)
        yield []
    cliques_of: dict[int, set[int]] = {literal: set() for literal in rivals}
    steps = 0
    for number, group in enumerate(groups):
        if set.intersection(*(cliques_of[literal] for literal in group)):
            yield []
            continue
        clique = list(group)
        candidates = (
            set.intersection(*(rivals[one] for one in group)) - set(group) if steps < MERGING_STEPS else set()
        )
        steps += min(len(rivals[one]) for one in group) // 8
        while candidates:
            steps += len(candidates)
            # A literal in few cliques covers the most conflicts that are not covered yet.
            best = min(candidates, key=lambda literal: (len(cliques_of[literal]), literal))
            clique.append(best)
            candidates = (candidates & rivals[best]) - {best}
        for literal in clique:
            cliques_of[literal].add(number)
        yield clique


def presolved(rows: list[Row], columns: Sequence[Column]) -> Generator[int, None, list[Row]]:
    """Yield the work of each step."""
    kept: dict[tuple[tuple[int, int], ...], Row] = {}
    for given in rows:
        if row := strengthened(given, columns):
            key = tuple(sorted(row.terms.items()))
            if known := kept.get(key):
                lows = [low for low in (row.low, known.low) if low is not None]
                row = Row(row.terms, max(lows, default=None), min(row.high or 0, known.high or 0))
            kept[key] = row
        yield TERM_PRICE * (4 + len(given.terms))
    result, short, longer = [], [], []
    for row in kept.values():
        literals = _literals(row, columns)
        if literals and 1 < len(literals) <= LONGEST_MERGED and row.low is None:
            short.append(literals)
        else:
            result.append(row)
            longer += [literals] if literals else []
        yield 2 * TERM_PRICE
    for clique in _merged(short, longer):
        terms: Form = {}
        for literal in clique:
            j = literal if literal >= 0 else ~literal
            terms[j] = terms.get(j, 0) + (1 if literal >= 0 else -1)
        if terms := {j: coeff for j, coeff in terms.items() if coeff}:
            result.append(Row(terms, None, 1 - sum([literal < 0 for literal in clique])))
        yield TERM_PRICE * (3 + 2 * len(clique))
    return result
