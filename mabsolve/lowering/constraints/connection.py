"""minimum, maximum and element."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from mabsolve.lowering.builder import Builder, Inconsistent, check_magnitude
from mabsolve.lowering.constraints.conditions import admitted, settled
from mabsolve.lowering.constraints.windows import union
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.primitives import post_equal
from mabsolve.lowering.expressions.tables import post_table
from mabsolve.lowering.expressions.translation import (
    require,
    require_condition,
    result,
    variable,
    variables,
)
from mabsolve.model import Condition, Count, Domain, Element, ElementMatrix, Extremum, ExtremumArg, Op, Terms
from mabsolve.model.constraint import any_of, meets
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.element import ListElement, MatrixElement
from mabsolve.propagation.propagators.extremum import ExtremeValue
from mabsolve.propagation.propagators.occurrences import Occurrences, Searcher

LONGEST_BLAMED_LIST = 4
"""The cells of a longer list are left out of an element's scope: its failure says little about any one."""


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


class _Cells:
    """The cells of a list or a matrix, and what the constraints on them share."""

    def __init__(self, builder: Builder, terms: Terms) -> None:
        self.xs = [] if all(type(term) is int for term in terms) else variables(builder, terms)
        self.fixed = all(builder.domains[x].size == 1 for x in self.xs)
        self.numbers: list[int] = []
        if self.fixed:
            self.numbers = list(map(builder.low, self.xs)) or [t for t in terms if isinstance(t, int)]
        self.values = Domain.of(set(self.numbers)) if self.fixed else union(builder, self.xs)
        self.members = set(self.xs)
        self.joined: list[int] = []
        self.tables: dict[tuple[range, ...], NDArray[np.int64]] = {}


def _cells(builder: Builder, rows: tuple[Terms, ...]) -> _Cells:
    """Return the shared `_Cells` of these rows, looked up by identity, which is quick, then by content."""
    alias = ("cells at", *map(id, rows))
    if alias not in builder.memo:
        terms = tuple(chain(*rows))
        key = ("cells", *(term if type(term) is int else (id(term),) for term in terms))
        if key not in builder.memo:
            builder.memo[key] = _Cells(builder, terms)
        # The key has the ids of the rows and their terms. Holding the rows keeps those from being reused.
        builder.memo[alias] = builder.memo[key], rows
    cells: _Cells = builder.memo[alias][0]
    return cells


def _post_lookup(
    builder: Builder, cells: _Cells, indexes: list[int], axes: tuple[range, ...], condition: Condition
) -> None:
    """Post an element of constants as a table."""
    if axes not in cells.tables:
        check_magnitude(cells.values.min, cells.values.max)
        grids = np.meshgrid(
            *(np.arange(axis.start, axis.stop, dtype=np.int64) for axis in axes), indexing="ij"
        )
        cells.tables[axes] = np.column_stack([*(grid.ravel() for grid in grids), cells.numbers]).astype(
            np.int64
        )
    post_table(builder, [*indexes, result(builder, condition, cells.values)], cells.tables[axes])


def _post_searcher(
    builder: Builder, cells: list[int], width: int, indexes: list[int], starts: list[int], chosen: int
) -> bool:
    """Post an element whose value is a constant, if its matrix is small enough, and tell whether it was."""
    if builder.domains[chosen].size > 1 or width > 64 or len(cells) > 64 * width:
        return False
    if builder.is_conditional:  # The matrix would call its searchers past their condition.
        return False
    value = builder.low(chosen)
    base = value & ~63
    key = ("occurrences", width, base, *cells)
    if key not in builder.memo:
        builder.memo[key] = [*cells], builder.shared_list()
        builder.post(
            Occurrences, builder.memo[key][0], len(cells) // width, width, base, builder.memo[key][1]
        )
    scope, shared = builder.memo[key]
    scope += indexes
    builder.post(Searcher, indexes, *starts, value, shared)
    return True


def _post_list_element(builder: Builder, cells: _Cells, index: int, chosen: int, start: int) -> None:
    narrow_scope = len(cells.xs) > LONGEST_BLAMED_LIST
    if narrow_scope:
        if not cells.joined:
            # This propagator prunes nothing. Its scope keeps the cells and their readers in one cluster.
            cells.joined += cells.xs
            builder.post(Propagator, cells.joined)
        cells.joined += index, chosen
    aliased = index == chosen or not cells.members.isdisjoint((index, chosen))
    builder.post(ListElement, [*cells.xs, index, chosen], start, aliased, narrow_scope)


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
    cells = _cells(builder, (terms,))
    if not cells.fixed:
        chosen = result(builder, condition, cells.values)
        if not _post_searcher(
            builder, cells.xs, len(terms), [builder.constant(0), index], [0, start], chosen
        ):
            _post_list_element(builder, cells, index, chosen, start)
    elif (fitting := admitted(condition, cells.values)) is not None:
        builder.restrict(
            index, Domain.of(i for i, cell in enumerate(cells.numbers, start) if cell in fitting)
        )
    else:
        _post_lookup(builder, cells, [index], (range(start, start + len(terms)),), condition)
    if constraint.rank != "any":
        for i, x in enumerate(variables(builder, terms), start):
            not_passed = Op("le" if constraint.rank == "first" else "ge", (builder.term(index), i))
            require(builder, Op("or", (not_passed, Op("not", (meets(builder.term(x), condition),)))))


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
    cells = _cells(builder, rows)
    if cells.fixed:
        axes = range(top, top + len(rows)), range(left, left + width)
        _post_lookup(builder, cells, [row, column], axes, condition)
    elif row == column:
        diagonal = range(max(top, left), min(top + len(rows), left + width))
        terms = tuple(rows[i - top][i - left] for i in diagonal)
        lower_element(builder, Element(terms, builder.term(row), condition, diagonal.start))
    else:
        chosen = result(builder, condition, cells.values)
        if not _post_searcher(builder, cells.xs, width, [row, column], [top, left], chosen):
            aliased = chosen in (row, column) or not cells.members.isdisjoint((row, column, chosen))
            builder.post(MatrixElement, [*cells.xs, row, column, chosen], width, top, left, aliased)
