"""Bounds for the variables that inference leaves without any, or with ones too wide to compute with."""

from collections.abc import Iterable, Iterator
from math import inf

from mabsolve.formats.flatzinc.bounds import Span, narrow, reach_of, readers_of, result_span, span
from mabsolve.formats.flatzinc.flat import Bound, Call, Cell, FlatModel

USUAL_REACH = 2**31 - 1
"""How far an invented bound lies from 0, or from the variable's other bound."""
SHORT_REACH = 2**10
"""For an equation between products, such as p² + q² = r², whose bounds narrow one value at a time."""
ROOM = 2**60
"""For the sums and products of a constraint. Lowering takes differences of them, and refuses 2^62."""

_PRODUCTS = ("int_times", "int_pow", "int_pow_fixed")
_NONLINEAR = (*_PRODUCTS, "int_div", "int_mod")


def bound_variables(model: FlatModel, reach: int | None) -> list[Cell]:
    """Give every variable finite bounds, and return those for which some are invented.

    Without a `reach`, choose the one that suits a single search.
    """
    readers = readers_of(model)
    consistent = narrow(readers)
    inferred = {cell: span(cell) for cell in readers}
    unbounded = [cell for cell in readers if reach_of(span(cell)) == inf]
    reaches = {cell: reach or USUAL_REACH for cell in unbounded if cell.definition is None}
    calls = list(dict.fromkeys(call for calls in readers.values() for call in calls))

    def confine(chosen: dict[Cell, int]) -> bool:
        for cell, bounds in inferred.items():
            cell.low, cell.high = _within(bounds, chosen.get(cell, inf))
        return narrow(readers)

    if reach is None:
        short = {cell: SHORT_REACH for cell in _sources(_equated_factors(calls)) if cell in reaches}
        if short and confine(reaches | short):
            reaches |= short
    while True:
        if reaches:
            confine(reaches)
        if not _shorten(reaches, inferred, calls):
            break
    for cell in unbounded:
        if reach_of(span(cell)) == inf:
            cell.low, cell.high = _within(span(cell), reach or USUAL_REACH)
    # If the inferred bounds cross, there is no solution within any bounds, so the choice does not matter.
    return [cell for cell in readers if consistent and span(cell) != inferred[cell]]


def is_nonlinear_in(model: FlatModel, cells: Iterable[Cell]) -> bool:
    """Whether one of these variables is an operand of a product, a quotient or a power."""
    listed = set(cells)
    return bool(listed) and any(
        call.name in _NONLINEAR and not listed.isdisjoint(call.args[:2]) for call in model.calls
    )


def _equated_factors(calls: list[Call]) -> Iterator[Cell]:
    """Yield the operands of the unbounded products and powers that share an equation with another."""
    products: dict[Cell, list[Call]] = {}
    for call in calls:
        if call.name in _PRODUCTS and reach_of(span(call.args[2])) == inf:
            products.setdefault(call.args[2], []).append(call)
    equations = [call.cells() for call in calls if call.name in ("int_eq", "int_plus", "int_lin_eq")]
    for cells in (*equations, *([cell] for cell in products)):
        equated = [call for cell in cells for call in products.get(cell, ())]
        if len(equated) > 1:
            yield from (arg for call in equated for arg in call.args[:2] if isinstance(arg, Cell))


def _nearest_zero(bounds: Span) -> Bound:
    return min(max(bounds[0], 0), bounds[1])


def _within(bounds: Span, reach: Bound) -> Span:
    centre = _nearest_zero(bounds)
    return max(bounds[0], centre - reach), min(bounds[1], centre + reach)


def _shorten(reaches: dict[Cell, int], inferred: dict[Cell, Span], calls: list[Call]) -> bool:
    """Shorten the longest reaches behind the constraints that lack room. Return whether there were any."""
    extents = {}
    for cell in _sources(cell for call in calls for cell in _too_large(call)):
        centre = _nearest_zero(inferred[cell])
        extents[cell] = int(min(reach_of((cell.low - centre, cell.high - centre)), reaches.get(cell, inf)))
    longest = max(extents.values(), default=0)
    # The steps are long for a wide variable, and short enough for an exponent.
    shorter = min(int(longest**0.9), longest - 1)
    if longest:
        reaches.update({cell: shorter for cell, extent in extents.items() if extent > shorter})
    return bool(longest)


def _too_large(call: Call) -> list[Cell]:
    """Return the operands that make a constraint compute a value beyond the room."""
    if call.name.startswith("int_lin_"):
        return _heavy_terms(call.args[0].items, call.args[1].items)
    if call.name == "fzn_knapsack":
        return [cell for coeffs in call.args[:2] for cell in _heavy_terms(coeffs.items, call.args[2].items)]
    if call.name in ("int_div", "int_mod"):
        # Lowering multiplies the quotient by the divisor.
        dividend, (low, high) = span(call.args[0]), span(call.args[1])
        largest = reach_of(dividend) * max(-low, high, 1) / max(low, -high, 1)
    elif call.name in _NONLINEAR:
        largest = reach_of(result_span(call))
    else:
        cells = call.cells()
        return _heavy_terms((1,) * len(cells), cells)
    return [arg for arg in call.args[:2] if isinstance(arg, Cell)] if largest > ROOM else []


def _heavy_terms(coeffs: Iterable[int], items: Iterable[Cell | int]) -> list[Cell]:
    sizes = [
        (item, abs(coeff) * reach_of(span(item))) for coeff, item in zip(coeffs, items, strict=False) if coeff
    ]
    if sum([size for _, size in sizes]) <= ROOM:
        return []
    return [item for item, size in sizes if isinstance(item, Cell) and size * len(sizes) > ROOM]


def _sources(cells: Iterable[Cell]) -> Iterator[Cell]:
    """Yield the undefined variables without a domain that these are computed from."""
    pending, seen = list(cells), set()
    while pending:
        cell = pending.pop()
        if cell.domain is None and cell not in seen:
            seen.add(cell)
            if cell.definition is None:
                yield cell
            else:
                pending += cell.definition.cells()
