"""The rows of sums, comparisons, extrema, products and clauses, from their propagators' arguments."""

from collections.abc import Sequence

from mabsolve.lowering.linearisation.formulation import Form, Formulation, combined, negated, summed

Scope = Sequence[int]


def linear(
    lp: Formulation, xs: Scope, coeffs: Sequence[int], low: int | None, high: int | None, _: object
) -> None:
    lp.require_sum(coeffs, xs, low, high)


def precedes(lp: Formulation, xs: Scope, gap: int) -> None:
    lp.require_sum([1, -1], xs, None, -gap)


def equal(lp: Formulation, xs: Scope, offset: int) -> None:
    lp.require_sum([1, -1], xs, offset, offset)


def difference(lp: Formulation, xs: Scope, offset: int, absolute: bool) -> None:
    lp.require_sum([1, -1, -1], xs, None if absolute else -offset, -offset)
    if absolute:
        lp.require_sum([1, -1, 1], xs, -offset, None)


def either(lp: Formulation, xs: Scope, x_gap: int, y_gap: int) -> None:
    x, y, order = xs
    lp.require_unless(negated(lp.form(order)), [1, -1], [x, y], -x_gap)
    lp.require_unless(lp.form(order), [1, -1], [y, x], -y_gap)


def reified_equal(lp: Formulation, xs: Scope, offset: int) -> None:
    x, y, flag = xs
    differ = negated(lp.form(flag))
    if not (lp.has_value_columns(x) and lp.has_value_columns(y)):
        lp.require_unless(differ, [1, -1], [x, y], offset)
        lp.require_unless(differ, [1, -1], [y, x], -offset)
        return
    for value in sorted({*lp.values(x), *(value + offset for value in lp.values(y))}):
        here, there = lp.equals(x, value), lp.equals(y, value - offset)
        lp.require(summed([here, there, differ]), None, 2)
        lp.require(combined([(1, here), (-1, there), (-1, differ)]), None, 0)
        lp.require(combined([(1, there), (-1, here), (-1, differ)]), None, 0)


def extremum(lp: Formulation, scope: Scope, maximum: bool) -> None:
    """The maximum is at least each term, and exceeds its lower bound by no more than they do together."""
    *xs, extreme = scope
    sign = 1 if maximum else -1
    floor, ceiling = sorted(sign * bound for bound in lp.bounds(extreme))
    parts, limit = [(sign, lp.form(extreme))], floor
    for x in xs:
        lp.require_sum([sign, -sign], [x, extreme], None, 0)
        low, high = sorted(sign * bound for bound in lp.bounds(x))
        if high > floor:
            parts.append((-sign, lp.form(x)))
            limit -= min(low, floor)
    if ceiling > floor:
        lp.require(combined(parts), None, limit)


def product(lp: Formulation, xs: Scope) -> None:
    """The envelopes of McCormick (1976): (x − a)(y − b) has a known sign when a and b are bounds."""
    x, y, _ = xs
    for x_side, a in enumerate(lp.bounds(x)):
        for y_side, b in enumerate(lp.bounds(y)):
            sign = 1 if x_side == y_side else -1
            lp.require_sum([sign * b, sign * a, -sign], xs, None, sign * a * b)
    for a in _spread(*lp.bounds(x)) if x == y else ():
        # No integer lies between a and a + 1, so (x − a)(x − a − 1) is never negative.
        lp.require_sum([2 * a + 1, 0, -1], xs, None, a * (a + 1))


def _spread(low: int, high: int) -> list[int]:
    """Return a few numbers in low..high, which lie closest together near 0."""
    points, distance, nearest = set(), 0, min(max(low, 0), high)
    while distance <= high - low:
        points |= {nearest - distance, nearest + distance}
        distance += 1 + distance // 4
    return sorted(point for point in points if low <= point <= high)


def needs_value_columns(lp: Formulation, x: int, low: int, high: int) -> bool:
    """Whether a literal on low..high is no bound of x."""
    least, most = lp.bounds(x)
    return least < low <= high < most


def clause(lp: Formulation, xs: Scope, literals: Sequence[tuple[int, int, bool]]) -> None:
    """The literals over values add up to at least 1. One other literal can be a big-M row."""
    truths: list[Form] = []
    ranges = []
    for x, (low, high, inside) in zip(xs, literals, strict=True):
        least, most = lp.bounds(x)
        if high < least or low > most or (low <= least and most <= high):
            if inside == (low <= least and most <= high):
                return
        elif lp.has_value_columns(x) or (lp.is_small(x) and needs_value_columns(lp, x, low, high)):
            within = lp.among(x, [value for value in lp.values(x) if low <= value <= high])
            truths.append(within if inside else negated(within))
        elif inside:
            ranges.append((x, low, high))
        elif needs_value_columns(lp, x, low, high):
            return
        else:
            ranges.append((x, high + 1, most) if low <= least else (x, least, low - 1))
    if len(ranges) == 1:
        [(x, low, high)] = ranges
        lp.require_unless(summed(truths), [1], [x], high)
        lp.require_unless(summed(truths), [-1], [x], -low)
    elif all(lp.is_small(x) for x, _, _ in ranges):
        truths += [lp.among(x, [v for v in lp.values(x) if low <= v <= high]) for x, low, high in ranges]
        lp.require(summed(truths), 1, None)
