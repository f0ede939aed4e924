"""count, nValues and cardinality."""

from mabsolve.lowering.builder import Builder, Inconsistent
from mabsolve.lowering.constraints.all_different import post_all_different
from mabsolve.lowering.constraints.conditions import admitted, settled
from mabsolve.lowering.constraints.sums import post_linear
from mabsolve.lowering.constraints.windows import union, window_masks, window_starts, windows
from mabsolve.lowering.expressions.primitives import post_equal
from mabsolve.lowering.expressions.ranks import rank_of
from mabsolve.lowering.expressions.translation import (
    define,
    distinct,
    result,
    variable,
    variables,
)
from mabsolve.model import Cardinality, Condition, Count, Domain, NValues, Op, Terms
from mabsolve.propagation.propagators.count import Among, CountOfVariable
from mabsolve.propagation.propagators.flow import CardinalityFlow
from mabsolve.propagation.propagators.loads import Loads
from mabsolve.propagation.propagators.n_values import DistinctCount, NotAllEqual, WideDistinctCount

MOST_WINDOWS = 256
"""Over more windows than this, reading whole domains at each call costs more than it prunes."""
WIDEST_FLOW = 1024
"""The largest span of values that gets a flow, whose graph is a square matrix of bits."""
RANKS_FOR_A_RANGE = 256
"""Counted values that come in longer ranges than this, on average, are tested by range and not by rank."""


def post_among(builder: Builder, xs: list[int], values: Domain, condition: Condition) -> None:
    """The number of variables that take one of the values meets the condition."""
    values &= union(builder, xs)
    if values and not all(map(builder.is_bitset, xs)):
        if values.size <= RANKS_FOR_A_RANGE * len(values.intervals):
            xs, values = [rank_of(builder, x, values) for x in xs], Domain.range(0, values.size - 1)
        else:
            xs, values = [define(builder, ("in", ("var", x), values)) for x in xs], Domain.range(1, 1)
    starts, masks = windows(builder, values)
    possible = Domain.range(0, len(xs) if values else 0)
    counts = admitted(settled(builder, condition), possible)
    if counts is not None and not counts:
        raise Inconsistent
    if counts is not None and len(counts.intervals) == 1:
        if counts != possible:
            builder.post(Among, xs, starts, masks, counts.intervals[0])
        return
    total = result(builder, condition, possible)
    if values:
        builder.post(Among, [*xs, total], starts, masks, None)


def lower_count(builder: Builder, constraint: Count) -> None:
    xs = variables(builder, constraint.terms)
    constants = [value for value in constraint.values if isinstance(value, int)]
    counted = list(
        dict.fromkeys(variables(builder, [y for y in constraint.values if not isinstance(y, int)]))
    )
    condition = settled(builder, constraint.condition)
    if all(builder.domains[y].size == 1 for y in counted):
        post_among(builder, xs, Domain.of([*constants, *map(builder.low, counted)]), condition)
    elif len(counted) == 1 and not constants and all(map(builder.is_bitset, [*xs, *counted])):
        builder.enumerate(counted)
        possible = Domain.range(0, len(xs))
        counts = admitted(condition, possible)
        at_least = counts is not None and len(counts.intervals) == 1 and counts.max == len(xs)
        total = builder.constant(counts.min) if counts and at_least else result(builder, condition, possible)
        builder.post(CountOfVariable, [*xs, *counted, total], at_least)
    else:
        values: Terms = (*constants, *map(builder.term, counted))
        tests = (Op("in", (builder.term(x), *values)) for x in xs)
        post_among(builder, [variable(builder, test) for test in tests], Domain.range(1, 1), condition)


def lower_n_values(builder: Builder, constraint: NValues) -> None:
    xs = list(dict.fromkeys(variables(builder, constraint.terms)))
    condition = settled(builder, constraint.condition)
    values = union(builder, xs)
    excepted = Domain.of(constraint.excepted) & values if constraint.excepted else Domain()
    possible = Domain.range(1 if xs and not excepted else 0, min(len(xs), values.size - excepted.size))
    counts = admitted(condition, possible)
    if counts is not None and not counts:
        raise Inconsistent
    if counts == possible:
        return
    if counts is not None and not excepted:
        if counts.intervals == ((2, possible.max),):
            builder.post(NotAllEqual, xs)
            return
        if counts.max == 1:
            for x in xs[1:]:
                post_equal(builder, xs[0], x)
            return
        if counts.min == len(xs):
            post_all_different(builder, xs)
            return
    total = result(builder, condition, possible)
    if not xs:
        return
    scope = [*xs, total]
    starts = window_starts(values) if values.size <= 64 * MOST_WINDOWS else []
    if 0 < len(starts) <= MOST_WINDOWS:
        builder.enumerate(xs)
        builder.post(DistinctCount, scope, starts, window_masks(excepted, starts))
    else:
        builder.post(WideDistinctCount, scope, list(excepted))


def _post_occurrences(builder: Builder, xs: list[int], counts: dict[int, int], closed: bool) -> None:
    """Each value is taken as many times as its variable in `counts` says."""
    values = sorted(counts)
    totals = [counts[value] for value in values]
    if closed and all(builder.high(total) <= 1 for total in totals):
        post_all_different(builder, xs)
        if len(xs) == len(values):
            for total in totals:
                builder.restrict(total, Domain.range(1, 1))
            return
    if values[-1] - values[0] >= WIDEST_FLOW or not all(map(builder.is_bitset, xs)):
        listed = Domain.of(values)
        xs, values = [rank_of(builder, x, listed) for x in xs], list(range(len(values)))
    builder.post(Loads, [*xs, *totals], [1] * len(xs), *windows(builder, Domain.of(values)))
    post_linear(builder, [1] * len(totals), totals, "eq" if closed else "le", len(xs))
    limited = [total for total in totals if builder.domains[total].size <= len(xs)]
    if len(limited) > 1 and values[-1] - values[0] < WIDEST_FLOW:
        builder.enumerate(xs)
        # The flow reaches its fixpoint in one call only if it prunes nothing that it also reads elsewhere.
        shared = list(set(totals) & set(xs))
        scope = distinct(builder, [*shared, *xs])[len(shared) :]
        builder.post(CardinalityFlow, [*scope, *totals], values)


def lower_cardinality(builder: Builder, constraint: Cardinality) -> None:
    xs, counted = variables(builder, constraint.terms), variables(builder, constraint.values)
    conditions = [
        settled(builder, Condition("in" if isinstance(times, Domain) else "eq", times))
        for times in constraint.occurs
    ]
    if not xs or any(builder.domains[y].size > 1 for y in counted):
        terms, listed = tuple(map(builder.term, xs)), tuple(map(builder.term, counted))
        for value, condition in zip(listed, conditions, strict=True):
            lower_count(builder, Count(terms, (value,), condition))
        for term in terms if constraint.closed else ():
            lower_count(builder, Count(listed, (term,), Condition("ge", 1)))
        return
    values = Domain.of(map(builder.low, counted))
    for x in xs if constraint.closed else ():
        builder.restrict(x, values)
    counts: dict[int, int] = {}
    for y, condition in zip(counted, conditions, strict=True):
        total = result(builder, condition, Domain.range(0, len(xs)))
        post_equal(builder, counts.setdefault(builder.low(y), total), total)
    if counts:
        _post_occurrences(builder, xs, counts, not union(builder, xs) - values)
