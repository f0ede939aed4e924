"""The rows of constraints that speak of single values, from their propagators' arguments."""

from collections.abc import Iterator, Sequence

from mabsolve.lowering.linearisation.formulation import Column, Form, Formulation, combined, negated, summed

Scope = Sequence[int]


def _listed(starts: Sequence[int], masks: Sequence[int]) -> Iterator[int]:
    for start, mask in zip(starts, masks, strict=True):
        yield from (start + k for k in range(mask.bit_length()) if mask >> k & 1)


def _takers(
    lp: Formulation, xs: Scope, offsets: Sequence[int] | None = None
) -> dict[int, list[tuple[int, Form]]]:
    """Return, for each value, the positions of the small variables that may take it, and whether they do."""
    takers: dict[int, list[tuple[int, Form]]] = {}
    for position, x in enumerate(xs):
        for value in lp.values(x) if lp.is_small(x) else ():
            shifted = value + (offsets[position] if offsets else 0)
            takers.setdefault(shifted, []).append((position, lp.equals(x, value)))
    return takers


def all_different(lp: Formulation, xs: Scope, offsets: Sequence[int], excepted: Sequence[int]) -> None:
    takers = _takers(lp, xs, offsets)
    is_permutation = (
        len(takers) == len(xs) and all(map(lp.is_small, xs)) and takers.keys().isdisjoint(excepted)
    )
    for value, forms in takers.items():
        if value not in excepted:
            lp.require(summed(form for _, form in forms), 1 if is_permutation else None, 1)


def indicators(lp: Formulation, scope: Scope, values: Sequence[int]) -> None:
    x, *flags = scope
    for flag, value in zip(flags, values, strict=True) if lp.is_small(x) else ():
        lp.require(combined([(1, lp.form(flag)), (-1, lp.equals(x, value))]), 0, 0)


def inverse(lp: Formulation, scope: Scope, count: int, x_start: int, y_start: int) -> None:
    xs, ys = scope[:count], scope[count:]
    for i, x in enumerate(xs, x_start) if all(map(lp.is_small, scope)) else ():
        for j in lp.values(x):
            link = combined([(1, lp.equals(x, j)), (-1, lp.equals(ys[j - y_start], i))])
            lp.require(link, 0 if len(xs) == len(ys) else None, 0)


def position_of_one(lp: Formulation, scope: Scope, start: int) -> None:
    *xs, index = scope
    for i, x in enumerate(xs, start) if all(map(lp.is_small, scope)) else ():
        lp.require(combined([(1, lp.equals(x, 1)), (-1, lp.equals(index, i))]), 0, 0)


def among(
    lp: Formulation, scope: Scope, starts: Sequence[int], masks: Sequence[int], limits: tuple[int, int] | None
) -> None:
    xs, counted = scope if limits else scope[:-1], set(_listed(starts, masks))
    if all(map(lp.is_small, xs)):
        count = summed(lp.among(x, [value for value in lp.values(x) if value in counted]) for x in xs)
        lp.require(count if limits else combined([(1, count), (-1, lp.form(scope[-1]))]), *(limits or (0, 0)))


def loads(
    lp: Formulation, scope: Scope, sizes: Sequence[int], starts: Sequence[int], masks: Sequence[int]
) -> None:
    xs = scope[: len(sizes)]
    if all(map(lp.is_small, xs)):
        takers = _takers(lp, xs)
        for value, load in zip(_listed(starts, masks), scope[len(sizes) :], strict=True):
            parts = [(sizes[position], form) for position, form in takers.get(value, ())]
            lp.require(combined([*parts, (-1, lp.form(load))]), 0, 0)


def distinct_count(lp: Formulation, scope: Scope, starts: Sequence[int], excepted: Sequence[int]) -> None:
    *xs, count = scope
    if not all(map(lp.is_small, xs)):
        return
    ignored, counted = set(_listed(starts, excepted)), []
    for value, forms in _takers(lp, xs).items():
        if value not in ignored:
            used = lp.new_column(
                Column(0, 1, tests=tuple((xs[position], value) for position, _ in forms), needed=1)
            )
            counted.append((1, used))
            lp.require(combined([*((1, form) for _, form in forms), (-1, used)]), 0, None)
            for _, form in forms:
                lp.require(combined([(1, form), (-1, used)]), None, 0)
    lp.require(combined([*counted, (-1, lp.form(count))]), 0, 0)


def _chosen_if(lp: Formulation, excuse: Form, cell: int, chosen: int) -> None:
    """The cell has the chosen value, unless the excuse is at least 1."""
    low, high = lp.bounds(chosen)
    if low == high and lp.is_small(cell):
        lp.require(summed([excuse, lp.equals(cell, low)]), 1, None)
    else:
        lp.require_unless(excuse, [1, -1], [chosen, cell], 0)
        lp.require_unless(excuse, [1, -1], [cell, chosen], 0)


def _within_cells(lp: Formulation, index: int, chosen: int, cells: dict[int, list[int]]) -> None:
    """The chosen value is between the bounds of the cells that each value of the index admits."""
    for side, pick in enumerate((min, max)):
        base = lp.bounds(chosen)[side]
        ends = {value: pick(lp.bounds(cell)[side] for cell in admitted) for value, admitted in cells.items()}
        parts = [
            (end - base, lp.equals(index, value)) for value, end in ends.items() if pick(end, base) == base
        ]
        gap = combined([*parts, (-1, lp.form(chosen))], base)
        lp.require(gap, *((0, None) if side else (None, 0)))


def list_element(lp: Formulation, scope: Scope, start: int, *_: object) -> None:
    *cells, index, chosen = scope
    if lp.is_small(index):
        _within_cells(lp, index, chosen, {value: [cells[value - start]] for value in lp.values(index)})
        for value in lp.values(index):
            _chosen_if(lp, negated(lp.equals(index, value)), cells[value - start], chosen)


def matrix_element(lp: Formulation, scope: Scope, width: int, top: int, left: int, *_: object) -> None:
    *cells, row, column, chosen = scope
    if not (lp.is_small(row) and lp.is_small(column)):
        return
    at = {(i, j): cells[(i - top) * width + j - left] for i in lp.values(row) for j in lp.values(column)}
    _within_cells(lp, row, chosen, {i: [at[i, j] for j in lp.values(column)] for i in lp.values(row)})
    _within_cells(lp, column, chosen, {j: [at[i, j] for i in lp.values(row)] for j in lp.values(column)})
    for (i, j), cell in at.items():
        _chosen_if(lp, combined([(-1, lp.equals(row, i)), (-1, lp.equals(column, j))], 2), cell, chosen)


def searcher(lp: Formulation, xs: Scope, top: int, left: int, value: int, cells: Scope, width: int) -> None:
    row, column = xs
    for i in lp.values(row):
        for j in lp.values(column):
            if lp.is_small(cell := cells[(i - top) * width + j - left]):
                lp.require(
                    combined(
                        [(1, lp.equals(row, i)), (1, lp.equals(column, j)), (-1, lp.equals(cell, value))]
                    ),
                    None,
                    1,
                )
