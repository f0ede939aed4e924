"""The bounds that the constraints imply for the variables that a file leaves without any."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf, isqrt
from typing import Any, TypeAlias

from mabsolve.formats.flatzinc.flat import INFINITY, Array, Bound, Call, Cell, FlatModel
from mabsolve.model.spans import span_of

Span: TypeAlias = tuple[Bound, Bound]
_Limits: TypeAlias = Iterator[tuple[Any, Bound, Bound]]
"""An argument, with bounds that it has in every solution."""

_WIDEST = 2**61
"""A bound beyond this is as good as none."""
_HUGE = 2**127
"""From here `span_of` no longer follows a power, so the bound is taken as infinite."""
_MOST_NARROWINGS = 8
"""Of one variable's finite bounds, which could otherwise creep for ever."""
_ANYTHING: Span = (-inf, inf)


def span(item: Any) -> Span:
    return (item.low, item.high) if isinstance(item, Cell) else (item, item)


def _union(items: Iterable[Any]) -> Span:
    """Bound a variable that equals one of the items, and so none that is infinite."""
    spans = [span(item) for item in items if item not in (INFINITY, -INFINITY)]
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else _ANYTHING


def _hull(array: Array) -> Span:
    if array.cells:
        return _union(array.items)
    array.hull = array.hull or _union(array.items)
    return array.hull


def reach_of(bounds: Span) -> Bound:
    return max(-bounds[0], bounds[1])


def _applied(op: str, *items: Any) -> Span:
    low, high = span_of(op, [span(item) for item in items]) if items else _ANYTHING
    return (low if low > -_HUGE else -inf), (high if high < _HUGE else inf)


def _root(power: Bound, exponent: Bound) -> Bound:
    """Bound the absolute value of a base, from that of its power. The exponent is at least 1."""
    if exponent < 2 or power == inf:
        return power
    return isqrt(int(power)) if exponent == 2 else int(power ** (1 / exponent)) + 1


def linear_span(coeffs: Iterable[int], items: Iterable[Any], constant: int) -> Span:
    spans = [span_of("mul", [(coeff, coeff), span(item)]) for coeff, item in zip(coeffs, items, strict=True)]
    return span_of("add", [(constant, constant), *spans])


_RESULTS: dict[str, Callable[..., Span]] = {
    "int_plus": lambda a, b, _: _applied("add", a, b),
    "int_times": lambda a, b, _: (0, _applied("sqr", a)[1]) if a is b else _applied("mul", a, b),
    "int_div": lambda a, b, _: _applied("div", a, b),
    "int_mod": lambda a, b, _: _applied("mod", a, b),
    "int_pow": lambda a, b, _: _applied("pow", a, b),
    "int_pow_fixed": lambda a, b, _: _applied("pow", a, b),
    "int_abs": lambda a, _: _applied("abs", a),
    "int_min": lambda a, b, _: _applied("min", a, b),
    "int_max": lambda a, b, _: _applied("max", a, b),
    "bool2int": lambda a, _: (int(span(a)[0]), int(span(a)[1])),
    "array_int_minimum": lambda _, array: _applied("min", *array.items),
    "array_int_maximum": lambda _, array: _applied("max", *array.items),
    "array_int_element": lambda _, array, __: _hull(array),
    "array_var_int_element": lambda _, array, __: _hull(array),
    "mabsolve_element_2d": lambda _, __, array, *___: _hull(array),
    "mabsolve_arg_min": lambda array, start, _: (start, start + len(array.items)),
    "mabsolve_arg_max": lambda array, start, _: (start, start + len(array.items)),
    "fzn_count_eq": lambda array, *_: (0, len(array.items)),
    "fzn_among": lambda _, array, __: (0, len(array.items)),
    "fzn_nvalue": lambda _, array: (0, len(array.items)),
}


def result_span(call: Call) -> Span:
    """Return bounds on a call's result, from those of its other arguments."""
    if call.name in _RESULTS:
        return _RESULTS[call.name](*call.args)
    result = call.builtin.result
    return (0, 1) if result is not None and call.builtin.signature[result] == "b" else _ANYTHING


def _at_most(coeffs: Sequence[int], items: Sequence[Any], limit: int) -> _Limits:
    lows = [
        span_of("mul", [(coeff, coeff), span(item)])[0] for coeff, item in zip(coeffs, items, strict=True)
    ]
    n_open = lows.count(-inf)
    slack = limit - sum([low for low in lows if low != -inf])
    for coeff, item, low in zip(coeffs, items, lows, strict=True):
        if coeff and n_open == (low == -inf):
            most = slack if n_open else slack + low
            yield (item, -inf, most // coeff) if coeff > 0 else (item, -(most // -coeff), inf)


def _equal(coeffs: Sequence[int], items: Sequence[Any], limit: int) -> _Limits:
    yield from _at_most(coeffs, items, limit)
    yield from _at_most([-coeff for coeff in coeffs], items, -limit)


def _all(items: Iterable[Any], low: Bound, high: Bound) -> _Limits:
    return ((item, low, high) for item in items)


def _positions(items: Iterable[Any], start: int, count: int) -> _Limits:
    return _all(items, start, start + count - 1)


def _limits(call: Call) -> _Limits:
    if call.builtin.result is not None:
        yield call.args[call.builtin.result], *result_span(call)
    written: tuple[Any, ...] = (call.name, *call.args)
    match written:
        case "int_lin_le", coeffs, array, limit:
            yield from _at_most(coeffs.items, array.items, limit)
        case "int_lin_eq" | "bool_lin_eq", coeffs, array, total:
            yield from _equal((*coeffs.items, -1), (*array.items, total), 0)
        case "int_le" | "int_lt", a, b:
            yield from _at_most((1, -1), (a, b), -(call.name == "int_lt"))
        case "int_ge" | "int_gt", a, b:
            yield from _at_most((-1, 1), (a, b), -(call.name == "int_gt"))
        case "int_eq", a, b:
            yield from _equal((1, -1), (a, b), 0)
        case "int_plus", *items:
            yield from _equal((1, 1, -1), items, 0)
        case "int_abs", a, result:
            yield a, -span(result)[1], span(result)[1]
        case "int_times", a, b, result if a is b:
            most = _root(reach_of(span(result)), 2)
            yield a, -most, most
        case "int_times", a, b, result:
            # A factor is no larger than the product, unless the other one is 0.
            for factor, other in ((a, b), (b, a)):
                if not all(low <= 0 <= high for low, high in (span(other), span(result))):
                    yield factor, *_applied("div", result, other)
        case "int_div", a, b, result:
            most = (reach_of(span(result)) + 1) * max(reach_of(span(b)), 1) - 1
            yield a, -most, most
            if span(b)[0] > 0 and span(result)[0] > 0:
                yield a, span(b)[0] * span(result)[0], inf
            if not span(result)[0] <= 0 <= span(result)[1]:
                yield b, -reach_of(span(a)), reach_of(span(a))
        case "int_pow" | "int_pow_fixed", a, b, result:
            most = reach_of(span(result))
            if span(b)[0] >= 1:
                yield a, -_root(most, span(b)[0]), _root(most, span(b)[0])
            if most < inf and max(span(a)[0], -span(a)[1]) >= 2:
                yield b, -inf if span(result)[0] <= 0 <= span(result)[1] else 0, int(most).bit_length()
        case "int_max", a, b, result:
            yield from _all((a, b), -inf, span(result)[1])
        case "int_min", a, b, result:
            yield from _all((a, b), span(result)[0], inf)
        case "array_int_maximum", result, array:
            yield from _all(array.cells, -inf, span(result)[1])
        case "array_int_minimum", result, array:
            yield from _all(array.cells, span(result)[0], inf)
        case "set_in", item, values if values:
            yield item, values.min, values.max
        case name, index, array, _ if name.endswith("_element"):
            yield from _positions([index], 1, len(array.items))
        case "mabsolve_element_2d" | "mabsolve_bool_element_2d", row, column, array, width, top, left, _:
            if width > 0:
                yield from _positions([row], top, len(array.items) // width)
                yield from _positions([column], left, width)
        case "mabsolve_table", array, table:
            for column, item in enumerate(array.items):
                if isinstance(item, Cell):
                    yield item, *_union(set(table.items[column :: len(array.items)]))
        case "mabsolve_regular" | "mabsolve_regular_nfa", array, symbols, *_ if symbols:
            yield from _all(array.cells, symbols.min, symbols.max)
        case "mabsolve_circuit" | "mabsolve_subcircuit", array, start:
            yield from _positions(array.cells, start, len(array.items))
        case "mabsolve_inverse", first, first_start, second, second_start:
            yield from _positions(first.cells, second_start, len(second.items))
            yield from _positions(second.cells, first_start, len(first.items))
        case "fzn_global_cardinality" | "fzn_global_cardinality_closed", array, _, counts:
            yield from _all(counts.cells, 0, len(array.items))
        case "mabsolve_bin_packing_load", loads, start, bins, sizes:
            yield from _positions(bins.cells, start, len(loads.items))
            yield from _all(
                loads.cells, sum(min(size, 0) for size in sizes.items), sum(map(abs, sizes.items))
            )
        case "fzn_knapsack", weights, profits, array, weight, profit:
            yield from _all((*array.cells, weight, profit), 0, inf)
            for coeffs, total in ((weights, weight), (profits, profit)):
                if len(coeffs.items) == len(array.items):
                    yield from _equal((*coeffs.items, -1), (*array.items, total), 0)


def readers_of(model: FlatModel) -> dict[Cell, list[Call]]:
    """Return the constraints on each variable that has no domain."""
    readers: dict[Cell, list[Call]] = {cell: [] for cell in model.cells if cell.domain is None}
    for call in model.calls if readers else ():
        for cell in readers.keys() & call.cells():
            readers[cell].append(call)
    return readers


def narrow(readers: dict[Cell, list[Call]]) -> bool:
    """Return False if bounds cross, so that there is no solution. They then become one of them."""
    consistent = True
    queue = deque(dict.fromkeys(call for calls in readers.values() for call in calls))
    queued, narrowings = set(queue), Counter[Cell]()
    while queue:
        queued.remove(call := queue.popleft())
        for cell, low, high in _limits(call):
            if not isinstance(cell, Cell):
                consistent = consistent and (low <= cell <= high or abs(cell) == INFINITY)
                continue
            consistent = consistent and max(low, cell.low) <= min(high, cell.high)
            if cell.domain is not None:
                continue
            low = min(max(low, cell.low), cell.high) if abs(low) < _WIDEST else cell.low
            high = max(min(high, cell.high), low) if abs(high) < _WIDEST else cell.high
            if (low, high) != (cell.low, cell.high):
                is_news = cell.low == -inf < low or cell.high == inf > high
                narrowings[cell] += 1
                cell.low, cell.high = low, high
                if is_news or narrowings[cell] <= _MOST_NARROWINGS:
                    waiting = [reader for reader in readers[cell] if reader not in queued]
                    queued.update(waiting)
                    queue.extend(waiting)
    return consistent
