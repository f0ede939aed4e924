"""The rows of tables."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from mabsolve.lowering.builder import Builder
from mabsolve.lowering.expressions.tables import Table, indexed_values
from mabsolve.lowering.expressions.tabulation import Array, Grid
from mabsolve.lowering.linearisation.formulation import (
    VALUE_PRICE,
    Column,
    Formulation,
    combined,
    negated,
    summed,
)
from mabsolve.model import STAR

MOST_TUPLES = 2500
"""Of a table that gets a column for each."""
MOST_CONFLICTS = 64
"""Of a table of conflicts that gets a row for each."""
MOST_READ = 1 << 18
"""The values, in all its tuples, of a table that is looked at. Reading one cannot be interrupted."""
TABLE_PRICE = 10_000
"""The work of reading a table, besides its values."""
FEW_VALUES = 4
"""The last variable of a table, often a cost, gets no columns for its values if it has more."""


def pairs_of_matrix(builder: Builder, xs: Sequence[int], rows: tuple[Array, Array]) -> Array | None:
    """Return the pairs of values that a BinaryTable allows, unless they are too many."""
    first, second = (indexed_values(builder.domains[x]) for x in xs)
    bits = np.unpackbits(rows[0].astype("<u8").view(np.uint8), axis=1, bitorder="little")
    if 2 * np.count_nonzero(bits) > MOST_READ:
        return None
    i, j = np.nonzero(bits[:, : len(second)])
    return np.column_stack([first[i], second[j]])


def tuples_of(table: Table | Grid) -> Array | None:
    """Return what a table allows, unless it lists conflicts, has stars or is too long."""
    if isinstance(table, Grid):
        return table.graph() if table.values.size * (table.values.ndim + 1) <= MOST_READ else None
    return table.rows if table.supports and not table.starred and table.rows.size <= MOST_READ else None


def live_tuples(lp: Formulation, xs: Sequence[int], tuples: Array) -> list[list[int]]:
    """Return those that the root's domains still admit, each once."""
    live: list[list[int]] = tuples.reshape(-1, len(xs)).tolist()
    lp.work += TABLE_PRICE + 2 * VALUE_PRICE * tuples.size
    for position, x in enumerate(xs):
        low, high = lp.bounds(x)
        values = set(lp.values(x)) if lp.store.size(x) <= MOST_READ else range(low, high + 1)
        live = [row for row in live if row[position] in values]
    return list(map(list, dict.fromkeys(map(tuple, live))))


def define_by_pairs(lp: Formulation, xs: Sequence[int], pairs: list[list[int]]) -> bool:
    """If one of the two variables is a function of the other, make it a view and return True."""
    for source, target in ((0, 1), (1, 0)):
        function = {pair[source]: pair[target] for pair in pairs}
        if pairs and len(function) == len(pairs) and lp.is_small(xs[source]):
            # Arc consistency has left each value of the source a pair.
            usual = Counter(function.values()).most_common(1)[0][0]
            exceptions = {value: result for value, result in function.items() if result != usual}
            if lp.define(xs[target], xs[source], usual, exceptions):
                return True
    return False


def relate_pairs(lp: Formulation, xs: Sequence[int], pairs: list[list[int]]) -> None:
    """The values whose supports all lie in a set together take no more than that set does."""
    if not all(map(lp.is_small, xs)):
        return
    for side in (0, 1):
        x, y = xs[side], xs[1 - side]
        bit = {value: 1 << position for position, value in enumerate(lp.values(y))}
        supports = dict.fromkeys(lp.values(x), 0)
        for pair in pairs:
            supports[pair[side]] |= bit[pair[1 - side]]
        lp.work += VALUE_PRICE * (len(pairs) + len(set(supports.values())) * (len(supports) + len(bit)))
        for allowed in dict.fromkeys(supports.values()):
            inside = [value for value in bit if bit[value] & allowed]
            if len(inside) < len(bit):
                needing = lp.among(x, [value for value, own in supports.items() if not own & ~allowed])
                outside = [value for value in bit if not bit[value] & allowed]
                giving = lp.among(y, inside) if len(inside) < len(outside) else negated(lp.among(y, outside))
                lp.require(combined([(1, needing), (-1, giving)]), None, 0)


def relate_tuples(lp: Formulation, xs: Sequence[int], tuples: list[list[int]]) -> None:
    """Post the equation that the tuples satisfy if there is one, and else their convex hull."""
    if equation := _equation(tuples):
        lp.require_sum(equation[:-1], xs, equation[-1], equation[-1])
        return
    if not 0 < len(tuples) <= MOST_TUPLES:
        return
    chosen = [
        lp.new_column(Column(0, 1, tests=tuple(zip(xs, row, strict=True)), needed=len(xs))) for row in tuples
    ]
    lp.require(summed(chosen), 1, 1)
    for position, x in enumerate(xs):
        is_result = position == len(xs) - 1 and not lp.has_value_columns(x) and lp.store.size(x) > FEW_VALUES
        if is_result or not lp.is_small(x):
            low = lp.bounds(x)[0]
            parts = [(row[position] - low, form) for row, form in zip(tuples, chosen, strict=True)]
            lp.require(combined([*parts, (-1, lp.form(x))], low), 0, 0)
            continue
        having: dict[int, list[tuple[int, dict[int, int]]]] = {value: [] for value in lp.values(x)}
        for row, form in zip(tuples, chosen, strict=True):
            having[row[position]].append((1, form))
        for value, parts in having.items():
            lp.require(combined([*parts, (-1, lp.equals(x, value))]), 0, 0)


def forbid_tuples(lp: Formulation, xs: Sequence[int], table: Table) -> None:
    if not table.supports and len(table.rows) <= MOST_CONFLICTS and all(map(lp.is_small, xs)):
        for row in table.rows.reshape(-1, len(xs)).tolist():
            matches = [lp.equals(x, value) for x, value in zip(xs, row, strict=True) if value != STAR]
            lp.require(summed(matches), None, len(matches) - 1)


def _equation(tuples: list[list[int]]) -> list[int] | None:
    """Return coefficients and their sum, if the last value is linear in the others."""
    arity = len(tuples[0]) if tuples else 0
    if len(tuples) <= arity:
        return None
    pivots: dict[int, list[Fraction]] = {}
    # A spread-out sample fixes the equation, which all tuples must then satisfy.
    for row in tuples[:: 1 + len(tuples) // (8 * arity)]:
        rest = [Fraction(value - first) for value, first in zip(row, tuples[0], strict=True)]
        for position, pivot in pivots.items():
            rest = [a - rest[position] * b for a, b in zip(rest, pivot, strict=True)]
        if (lead := next((position for position, a in enumerate(rest) if a), None)) == arity - 1:
            return None
        if lead is not None:
            rest = [a / rest[lead] for a in rest]
            for position, pivot in pivots.items():
                pivots[position] = [a - pivot[lead] * b for a, b in zip(pivot, rest, strict=True)]
            pivots[lead] = rest
    slopes = [pivots[position][-1] if position in pivots else Fraction(0) for position in range(arity - 1)]
    scale = lcm(*(slope.denominator for slope in slopes))
    coeffs = [*(int(slope * scale) for slope in slopes), -scale]
    totals = {sum(map(int.__mul__, coeffs, row)) for row in tuples}
    return [*coeffs, totals.pop()] if len(totals) == 1 else None
