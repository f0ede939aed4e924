"""count, nValues and cardinality."""

from mabsolve.lowering.all_different import post_all_different
from mabsolve.lowering.builder import Builder, Inconsistent
from mabsolve.lowering.conditions import admitted, any_of, settled
from mabsolve.lowering.expressions import distinct, post_equal, result, variable, variables
from mabsolve.lowering.windows import union, window_masks, window_starts
from mabsolve.model import Condition, Count, Domain, NValues, Op
from mabsolve.propagation.count import Among, CountOfVariable
from mabsolve.propagation.n_values import DistinctCount, NotAllEqual, WideDistinctCount

MOST_WINDOWS = 256
"""Over more windows than this, reading whole domains at each call costs more than it prunes."""


def post_among(builder: Builder, xs: list[int], values: Domain, condition: Condition) -> None:
    """The number of variables that take one of the values meets the condition."""
    key = ("windows", values)
    if key not in builder.memo:
        starts = window_starts(values)
        builder.memo[key] = starts, window_masks(values, starts)
    starts, masks = builder.memo[key]
    possible = Domain.range(0, len(xs) if values else 0)
    counts = admitted(settled(builder, condition), possible)
    if counts is not None and not counts:
        raise Inconsistent
    if counts is not None and len(counts.intervals) == 1:
        if counts != possible:
            builder.post(Among, xs, starts, masks, counts.intervals[0])
        return
    total = result(builder, condition, possible)
    builder.restrict(total, possible)
    if values:
        builder.post(Among, [*xs, total], starts, masks, None)


def lower_count(builder: Builder, constraint: Count) -> None:
    xs = variables(builder, constraint.terms)
    counted = list(dict.fromkeys(variables(builder, constraint.values)))
    condition = settled(builder, constraint.condition)
    if all(builder.domains[y].size == 1 for y in counted):
        post_among(builder, xs, Domain.of(map(builder.low, counted)), condition)
    elif len(counted) == 1 and builder.enumerable(counted):
        builder.enumerate(counted)
        possible = Domain.range(0, len(xs))
        counts = admitted(condition, possible)
        at_least = counts is not None and len(counts.intervals) == 1 and counts.max == len(xs)
        total = builder.constant(counts.min) if counts and at_least else result(builder, condition, possible)
        *xs, total = distinct(builder, [*counted, *xs, total])[1:]
        builder.post(CountOfVariable, [*xs, *counted, total], at_least)
    else:
        tests = [any_of([Op("eq", (builder.term(x), builder.term(y))) for y in counted]) for x in xs]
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
    builder.restrict(total, possible)
    if not xs:
        return
    scope = distinct(builder, [*xs, total])
    starts = window_starts(values) if values.size <= 64 * MOST_WINDOWS else []
    if 0 < len(starts) <= MOST_WINDOWS:
        builder.enumerate(xs)
        builder.post(DistinctCount, scope, starts, window_masks(excepted, starts))
    else:
        builder.post(WideDistinctCount, scope, list(excepted))
