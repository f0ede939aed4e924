"""minimum, maximum and element."""

from collections.abc import Sequence

import numpy as np

from mabsolve.lowering.builder import Builder, Inconsistent, check_magnitude
from mabsolve.lowering.conditions import admitted, any_of, meets, settled
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions import post_equal, require, require_condition, result, variable, variables
from mabsolve.lowering.tables import post_table
from mabsolve.lowering.windows import union
from mabsolve.model import Condition, Count, Domain, Element, ElementMatrix, Extremum, ExtremumArg, Op, Terms
from mabsolve.propagation.element import ListElement, MatrixElement
from mabsolve.propagation.extremum import ExtremeValue
from mabsolve.propagation.occurrences import Occurrences, Searcher


def _post_extremum(builder: Builder, xs: list[int], condition: Condition, maximum: bool) -> int:
    """Return a variable for the extreme value."""
    if not xs:
        raise Inconsistent
    pick = max if maximum else min
    possible = Domain.range(pick(map(builder.low, xs)), pick(map(builder.high, xs))) & union(builder, xs)
    extreme = result(builder, condition, possible)
    if len(xs) == 1:
        post_equal(builder, xs[0], extreme)
    else:
        builder.post(ExtremeValue, [*xs, extreme], maximum)
    return extreme


def lower_extremum(builder: Builder, constraint: Extremum) -> None:
    xs = list(dict.fromkeys(variables(builder, constraint.terms)))
    condition = settled(builder, constraint.condition)
    if xs and condition.op in (("lt", "le") if constraint.maximum else ("gt", "ge")):
        for x in xs:
            require_condition(builder, x, condition)
    else:
        _post_extremum(builder, xs, condition, constraint.maximum)


def lower_extremum_arg(builder: Builder, constraint: ExtremumArg) -> None:
    xs = variables(builder, constraint.terms)
    condition, start = settled(builder, constraint.condition), constraint.start
    anything = Condition("notin", Domain())
    extreme = builder.term(_post_extremum(builder, list(dict.fromkeys(xs)), anything, constraint.maximum))
    terms = tuple(map(builder.term, xs))
    if constraint.rank == "any" and condition.op != "eq":
        # A helper for the position would take each tied one in turn, and so repeat the solution.
        ties = [
            Op("and", (meets(i, condition), Op("eq", (term, extreme)))) for i, term in enumerate(terms, start)
        ]
        require(builder, any_of(list(ties)))
        return
    index = result(builder, condition, Domain.range(start, start + len(xs) - 1))
    lower_element(
        builder, Element(terms, builder.term(index), Condition("eq", extreme), start, constraint.rank)
    )


def position(builder: Builder, x: int, start: int, count: int) -> int:
    """Make x a bitset over the positions of a list, and return it."""
    check_magnitude(start, start + count)
    domain = builder.domains[x]
    if domain.min < start or domain.max >= start + count:
        builder.restrict(x, Domain.range(start, start + count - 1))
    builder.enumerate([x])
    return x


def _cells(builder: Builder, rows: tuple[Terms, ...]) -> tuple[list[int], bool]:
    """Return the values of the cells if all are fixed, else their variables; and which of the two."""
    terms = [term for row in rows for term in row]
    numbers = [term for term in terms if isinstance(term, int)]
    if len(numbers) == len(terms):
        return numbers, True
    xs = variables(builder, tuple(terms))
    if all(builder.domains[x].size == 1 for x in xs):
        return list(map(builder.low, xs)), True
    return xs, False


def _post_lookup(
    builder: Builder, numbers: list[int], indexes: list[int], axes: Sequence[range], condition: Condition
) -> None:
    """Post an element of constants as a table, which all the constraints on these constants share."""
    key = ("lookup", tuple(numbers), *axes)
    if key not in builder.memo:
        check_magnitude(min(numbers), max(numbers))
        grids = np.meshgrid(*(np.arange(axis.start, axis.stop) for axis in axes), indexing="ij")
        table = np.column_stack([*(grid.ravel() for grid in grids), numbers]).astype(np.int64)
        builder.memo[key] = table, Domain.of(set(numbers))
    table, values = builder.memo[key]
    post_table(builder, [*indexes, result(builder, condition, values)], table)


def _post_searcher(
    builder: Builder, cells: list[int], width: int, indexes: list[int], starts: list[int], chosen: int
) -> bool:
    """Post an element whose value is a constant, if its matrix is small enough, and tell whether it was."""
    if builder.domains[chosen].size > 1 or width > 64 or len(cells) > 64 * width:
        return False
    value = builder.low(chosen)
    base = value & ~63
    key = ("occurrences", width, base, *cells)
    if key not in builder.memo:
        builder.memo[key] = []
        builder.post(Occurrences, cells, width, base, builder.memo[key])
    builder.post(Searcher, indexes, *starts, value, builder.memo[key])
    return True


def _post_membership(builder: Builder, terms: Terms, condition: Condition) -> None:
    operand = condition.operand
    if condition.op == "eq" and not isinstance(operand, Domain):
        lower_constraint(builder, Count(terms, (operand,), Condition("ge", 1)))
    elif condition.op in ("lt", "le", "ge", "gt"):
        lower_extremum(builder, Extremum(terms, condition, condition.op in ("ge", "gt")))
    else:
        require(builder, any_of([meets(builder.term(x), condition) for x in variables(builder, terms)]))


def lower_element(builder: Builder, constraint: Element) -> None:
    terms, start = constraint.terms, constraint.start
    condition = settled(builder, constraint.condition)
    if constraint.index is None:
        _post_membership(builder, terms, condition)
        return
    index = position(builder, variable(builder, constraint.index), start, len(terms))
    cells, fixed = _cells(builder, (terms,))
    if not fixed:
        chosen = result(
            builder, condition, union(builder, [cells[i - start] for i in builder.domains[index]])
        )
        aliased = index == chosen or index in cells or chosen in cells
        if not _post_searcher(builder, cells, len(cells), [builder.constant(0), index], [0, start], chosen):
            builder.post(ListElement, [*cells, index, chosen], start, aliased)
    elif (fitting := admitted(condition, Domain.of(set(cells)))) is not None:
        builder.restrict(index, Domain.of(i for i, number in enumerate(cells, start) if number in fitting))
    else:
        _post_lookup(builder, cells, [index], [range(start, start + len(terms))], condition)
    if constraint.rank != "any":
        for i, cell in enumerate(cells, start):
            not_passed = Op("le" if constraint.rank == "first" else "ge", (builder.term(index), i))
            unfit = Op("not", (meets(cell if fixed else builder.term(cell), condition),))
            require(builder, Op("or", (not_passed, unfit)))


def lower_element_matrix(builder: Builder, constraint: ElementMatrix) -> None:
    rows, top, left = constraint.rows, constraint.row_start, constraint.column_start
    condition = settled(builder, constraint.condition)
    width = max(map(len, rows), default=0)
    row = position(builder, variable(builder, constraint.row), top, len(rows))
    column = position(builder, variable(builder, constraint.column), left, width)
    if any(len(terms) < width for terms in rows):
        pairs = [(i, j) for i, terms in enumerate(rows, top) for j in range(left, left + len(terms))]
        post_table(builder, [row, column], np.array(pairs, dtype=np.int64))
        filler = next(terms[0] for terms in rows if terms)
        rows = tuple(terms + (filler,) * (width - len(terms)) for terms in rows)
    cells, fixed = _cells(builder, rows)
    if fixed:
        axes = [range(top, top + len(rows)), range(left, left + width)]
        _post_lookup(builder, cells, [row, column], axes, condition)
        return
    chosen = result(builder, condition, union(builder, cells))
    if row == column:
        diagonal = range(max(top, left), min(top + len(rows), left + width))
        terms = tuple(builder.term(cells[(i - top) * width + i - left]) for i in diagonal)
        equal = Condition("eq", builder.term(chosen))
        lower_element(builder, Element(terms, builder.term(row), equal, diagonal.start))
        return
    aliased = len({row, column, chosen}) < 3 or not {row, column, chosen}.isdisjoint(cells)
    if not _post_searcher(builder, cells, width, [row, column], [top, left], chosen):
        builder.post(MatrixElement, [*cells, row, column, chosen], width, top, left, aliased)
