"""Clauses and linear constraints over variables: what every expression comes down to."""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from mabsolve.lowering.builder import Builder, Inconsistent, check_magnitude
from mabsolve.model import Domain
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.arithmetic import Difference
from mabsolve.propagation.propagators.clause import RangeClause
from mabsolve.propagation.propagators.comparisons import Equal, Precedes
from mabsolve.propagation.propagators.linear import Linear, LinearNotEqual
from mabsolve.propagation.store import Store

WIDEST_DIFFERENCE = 320
"""Up to this many values, x - y = z is kept domain consistent."""


class Literal(NamedTuple):
    """x is inside low..high, or outside it."""

    x: int
    low: int
    high: int
    inside: bool

    def __invert__(self) -> "Literal":
        return Literal(self.x, self.low, self.high, not self.inside)


def post_clause(builder: Builder, literals: Iterable[Literal]) -> None:
    kept: dict[tuple[int, int, int, bool], None] = {}
    for x, low, high, inside in literals:
        intervals = builder.domains[x].intervals
        least, most = intervals[0][0], intervals[-1][1]
        low, high = max(low, least), min(high, most)
        if low > high or (low == least and high == most):
            if inside == (low <= high):
                return
        else:
            kept[x, low, high, inside] = None
    if not kept:
        raise Inconsistent
    if len(kept) > 1:
        builder.post(RangeClause, [literal[0] for literal in kept], [literal[1:] for literal in kept])
        return
    [(x, low, high, inside)] = kept
    (builder.restrict if inside else builder.remove)(x, Domain.range(low, high))


def post_equal(builder: Builder, x: int, y: int, offset: int = 0) -> None:
    """x = y + offset."""
    if x == y:
        if offset:
            raise Inconsistent
        return
    builder.restrict(x, Domain((low + offset, high + offset) for low, high in builder.domains[y].intervals))
    builder.restrict(y, Domain((low - offset, high - offset) for low, high in builder.domains[x].intervals))
    if builder.domains[x].size > 1:
        builder.post(Equal, [x, y], offset)


def suits_difference(builder: Builder, xs: Iterable[int]) -> bool:
    return all(builder.high(x) - builder.low(x) < WIDEST_DIFFERENCE for x in xs)


def post_difference(builder: Builder, x: int, y: int, z: int, offset: int, absolute: bool = False) -> None:
    """x - y + offset = z, or its absolute value is."""
    builder.enumerate([z])
    builder.dense.update([x, y])
    builder.post(Difference, [x, y, z], offset, absolute)


def linear_propagator(
    store: Store,
    xs: Sequence[int],
    coeffs: Sequence[int],
    low: int | None,
    high: int | None,
    builder: Builder,
) -> Propagator:
    """Put the variables with two values first, by falling weight."""
    domains = builder.domains
    weights = [
        abs(coeff) * (domains[x].max - domains[x].min) if domains[x].size == 2 else 0
        for x, coeff in zip(xs, coeffs, strict=True)
    ]
    builder.step(len(xs))
    if min(weights) != max(weights):
        order = sorted(range(len(xs)), key=lambda i: -weights[i])
        xs, coeffs = [xs[i] for i in order], [coeffs[i] for i in order]
    return Linear(store, xs, coeffs, low, high, len(xs) - weights.count(0))


class Terms(NamedTuple):
    """Σ coeffs[i] * xs[i] + constant, over distinct unfixed variables; the first part spans least..most."""

    coeffs: list[int]
    xs: list[int]
    constant: int
    least: int
    most: int


def merged_terms(builder: Builder, coeffs: Iterable[int], xs: Iterable[int]) -> Terms:
    merged: dict[int, int] = {}
    for coeff, x in zip(coeffs, xs, strict=True):
        merged[x] = merged.get(x, 0) + coeff
    builder.step(len(merged))
    kept_coeffs, kept = [], []
    constant = least = most = reach = 0
    for x, coeff in merged.items():
        intervals = builder.domains[x].intervals
        small, large = coeff * intervals[0][0], coeff * intervals[-1][1]
        if small == large:
            constant += small
            continue
        if small > large:
            small, large = large, small
        kept_coeffs.append(coeff)
        kept.append(x)
        least += small
        most += large
        reach += large if large > -small else -small
    builder.step(len(merged))
    check_magnitude(reach)
    return Terms(kept_coeffs, kept, constant, least, most)


def post_range(builder: Builder, terms: Terms, low: int | None, high: int | None) -> None:
    """low <= the sum <= high, where None leaves a side open."""
    coeffs, xs, constant, least, most = terms
    low = least if low is None else max(low - constant, least)
    high = most if high is None else min(high - constant, most)
    divisor = gcd(*coeffs)
    if divisor > 1:
        coeffs = [coeff // divisor for coeff in coeffs]
        low, high, least, most = -(-low // divisor), high // divisor, least // divisor, most // divisor
    if low > high:
        raise Inconsistent
    if low == least and high == most:
        return
    if len(xs) == 1:
        builder.restrict(xs[0], Domain.range(low, high) if coeffs[0] > 0 else Domain.range(-high, -low))
    elif len(xs) == 2 and sorted(coeffs) == [-1, 1]:
        x, y = xs if coeffs[0] > 0 else xs[::-1]
        if low == high:
            return post_equal(builder, x, y, low)
        if high < most:
            builder.post(Precedes, [x, y], -high)
        if low > least:
            builder.post(Precedes, [y, x], low)
    elif low == high and coeffs in ([1, 1], [-1, -1]) and suits_difference(builder, xs):
        post_difference(builder, builder.constant(0), xs[0], xs[1], coeffs[0] * low)
    elif (
        low == high
        and len(xs) == 3
        and sorted(coeffs) in ([-1, -1, 1], [-1, 1, 1])
        and suits_difference(builder, xs)
    ):
        sign = -sum(coeffs)
        x = xs[coeffs.index(sign)]
        y, z = sorted((other for other in xs if other != x), key=lambda other: -builder.domains[other].size)
        post_difference(builder, x, y, z, -sign * low)
    else:
        builder.post(
            linear_propagator,
            xs,
            coeffs,
            None if low == least else low,
            None if high == most else high,
            builder.proxy,
        )


def post_linear(builder: Builder, coeffs: Iterable[int], xs: Iterable[int], op: str, rhs: int) -> None:
    """Σ coeffs[i] * xs[i] op rhs."""
    terms = merged_terms(builder, coeffs, xs)
    if op != "ne":
        low = {"ge": rhs, "gt": rhs + 1, "eq": rhs}.get(op)
        return post_range(builder, terms, low, {"le": rhs, "lt": rhs - 1, "eq": rhs}.get(op))
    rhs -= terms.constant
    if not terms.least <= rhs <= terms.most:
        return
    if not terms.xs:
        raise Inconsistent
    if len(terms.xs) > 1:
        builder.post(LinearNotEqual, terms.xs, terms.coeffs, rhs)
    elif rhs % terms.coeffs[0] == 0:
        post_clause(builder, [Literal(terms.xs[0], rhs // terms.coeffs[0], rhs // terms.coeffs[0], False)])


def holder(builder: Builder, domain: Domain, target: int | None) -> int:
    """Return a variable within the domain: `target` if one is given, else a new one."""
    if target is None:
        return builder.new_variable(domain)
    builder.restrict(target, domain)
    return target


def sum_variable(builder: Builder, terms: Terms, *, branchable: bool = False) -> int:
    coeffs, xs, constant, least, most = terms
    if not xs:
        return builder.constant(constant)
    if coeffs == [1] and not constant:
        return xs[0]
    key = ("sum", constant, *coeffs, *xs)
    total = builder.helper(key)
    if total is None:
        domain = Domain.range(least + constant, most + constant)
        total = builder.helpers[key] = builder.new_variable(domain, branchable=branchable)
        post_linear(builder, [*coeffs, -1], [*xs, total], "eq", -constant)
    return total
