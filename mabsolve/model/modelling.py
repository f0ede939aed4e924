"""The functions that state global constraints in a Python model. They check their arguments.

Wherever terms are taken, any iterable will do, and nested ones, such as a matrix, are flattened row by row.
`arguments` says which collections are refused.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sized
from typing import Any, TypeVar

import numpy as np

from mabsolve.model.arguments import (
    aligned_rows,
    entries,
    is_collection,
    members,
    require_aligned,
    require_positions,
)
from mabsolve.model.comparison import AllDifferent, AllDifferentLists, AllEqual, Lex, Ordered, Precedence
from mabsolve.model.connection import Channel, Circuit
from mabsolve.model.constraint import Condition, Constraint
from mabsolve.model.counting import Cardinality
from mabsolve.model.domain import Domain
from mabsolve.model.errors import InputError
from mabsolve.model.packing import BinPacking, Cumulative, NoOverlap
from mabsolve.model.quantity import distinct_count, list_cell, matrix_cell
from mabsolve.model.relations import STAR, Extension, InDomain, Intension, Regular
from mabsolve.model.terms import Op, Term, Terms, Var, as_domain, as_integer, as_term, joined

__all__ = [
    "all_different",
    "all_different_lists",
    "all_equal",
    "argmax",
    "argmin",
    "bin_packing",
    "cardinality",
    "channel",
    "circuit",
    "count",
    "cumulative",
    "element",
    "if_then_else",
    "increasing",
    "lex_increasing",
    "maximum",
    "minimum",
    "n_values",
    "no_overlap",
    "precedence",
    "regular",
    "table",
    "total",
]

S = TypeVar("S", bound=Sized)

Nested = Iterable[Any]
"""Terms, or iterables of them to any depth."""


def total(terms: Nested, coeffs: Nested | None = None) -> Op:
    """Return the sum of the terms, each times its entry of `coeffs` if those are given.

    Unlike Python's `sum`, it takes linear time.
    """
    listed = _terms("total", terms, ordered=coeffs is not None)
    if coeffs is not None:
        require_aligned("total", terms, coeffs)
        factors = _matching("total", "coefficients", _terms("total", coeffs), len(listed))
        listed = tuple(Op("mul", pair) for pair in zip(factors, listed, strict=True))
    return Op("add", listed if len(listed) > 1 else (*listed, 0, 0)[:2])


def count(terms: Nested, value: Term) -> Op:
    """Return how many of the terms equal `value`."""
    wanted = as_term(value)
    return total(Op("eq", (term, wanted)) for term in _terms("count", terms, ordered=False))


def minimum(*terms: Term | Nested) -> Op:
    """Return the smallest of the terms."""
    return joined("min", _some("minimum", terms, ordered=False))


def maximum(*terms: Term | Nested) -> Op:
    """Return the largest of the terms."""
    return joined("max", _some("maximum", terms, ordered=False))


def if_then_else(condition: Term, then: Term, otherwise: Term) -> Op:
    """Return `then` where the condition holds, and `otherwise` elsewhere."""
    return Op("if", (as_term(condition), as_term(then), as_term(otherwise)))


def element(terms: Nested, index: Term, column: Term | None = None) -> Op:
    """Return `terms[index]`, or `terms[index][column]`. An index below 0 or past the end is no solution."""
    position = as_term(index)
    require_positions("element", terms)
    if column is None:
        items = list(members("element", terms))
        if any(map(is_collection, items)):
            raise InputError("element: a matrix needs two indexes, as in element(matrix, row, column)")
        return list_cell(_some("element", items), position)
    return matrix_cell(_rows("element", terms, indexed=True), position, as_term(column))


def n_values(terms: Nested, *, excepted: Iterable[int] = ()) -> Op:
    """Return how many distinct values the terms take, not counting the excepted ones."""
    listed, ignored = _terms("n_values", terms, ordered=False), _integers("n_values", excepted, ordered=False)
    return distinct_count(listed, ignored)


def argmin(terms: Nested) -> Op:
    """Return the first position of the smallest value."""
    require_positions("argmin", terms)
    return Op("argmin", _some("argmin", terms))


def argmax(terms: Nested) -> Op:
    """Return the first position of the largest value."""
    require_positions("argmax", terms)
    return Op("argmax", _some("argmax", terms))


def all_different(terms: Nested, *, excepted: Iterable[int] = ()) -> Constraint:
    """No value is taken twice, apart from the excepted ones."""
    listed = _terms("all_different", terms, ordered=False)
    return AllDifferent(listed, _integers("all_different", excepted, ordered=False))


def all_different_lists(lists: Nested) -> Constraint:
    """Any two lists differ in some position."""
    return AllDifferentLists(_rows("all_different_lists", lists, ordered=False))


def all_equal(terms: Nested) -> Constraint:
    """All the terms take the same value."""
    return AllEqual(_terms("all_equal", terms, ordered=False))


def increasing(terms: Nested, *, strict: bool = False) -> Constraint:
    """Each term is at most the next, or below it if `strict`."""
    return Ordered(_terms("increasing", terms), "lt" if strict else "le")


def lex_increasing(lists: Nested, *, strict: bool = False) -> Constraint:
    """Each list is at most the next in lexicographic order, or below it if `strict`."""
    return Lex(_rows("lex_increasing", lists), "lt" if strict else "le")


def precedence(terms: Nested, values: Iterable[int], *, covered: bool = False) -> Constraint:
    """The values first appear in the given order, none being skipped. If `covered`, all of them appear."""
    order = _integers("precedence", values)
    if len(set(order)) < len(order):
        raise InputError("precedence: the values must differ from each other")
    return Precedence(_terms("precedence", terms), order, covered)


def table(terms: Nested, rows: Iterable[Iterable[int | str]], *, allowed: bool = True) -> Constraint:
    """The terms match one of the rows, or none if not `allowed`. The cell "*" matches any value."""
    listed = _some("table", terms)
    cells = [
        [
            STAR if isinstance(cell, str) and cell == "*" else as_integer(cell)
            for cell in members("table", row)
        ]
        for row in aligned_rows("table", rows, terms, ordered=False)
    ]
    for row in cells:
        _matching("table", "values in each row", row, len(listed))
    if len(listed) > 1:
        return Extension(listed, np.array(cells, dtype=np.int64).reshape(-1, len(listed)), allowed)
    values = tuple(row[0] for row in cells)
    if STAR in values:
        return Intension(Op("eq" if allowed else "ne", listed * 2))
    return InDomain(listed[0], Domain.of(values)) if allowed else Intension(Op("notin", listed + values))


def regular(
    terms: Nested,
    transitions: Iterable[tuple[Hashable, int, Hashable]],
    start: Hashable,
    finals: Iterable[Hashable],
) -> Constraint:
    """The terms spell a word that leads from `start` to one of `finals`, by (state, value, state) steps."""
    states: dict[Hashable, int] = {}
    triples = (tuple(members("regular", step)) for step in members("regular", transitions, ordered=False))
    steps = tuple(
        (states.setdefault(source, len(states)), as_integer(value), states.setdefault(target, len(states)))
        for source, value, target in (_matching("regular", "items in each step", t, 3) for t in triples)
    )
    if isinstance(finals, str):
        raise TypeError(f"regular: give the final states as a collection, such as [{finals!r}]")
    ends = list(members("regular", finals, ordered=False))
    for state in (start, *ends):
        if state not in states:
            raise InputError(f"regular: the state {state!r} is in no transition")
    return Regular(_some("regular", terms), steps, states[start], tuple({states[state] for state in ends}))


def cardinality(
    terms: Nested, occurs: Mapping[int, Term | Iterable[int]], *, closed: bool = False
) -> Constraint:
    """Each key is taken as often as its entry says: a term, or a range. If `closed`, no other value is."""
    pairs = entries("cardinality", occurs)
    values = tuple(as_integer(value) for value, _ in pairs)
    times = tuple(
        as_domain("cardinality", each) if is_collection(each) else as_term(each) for _, each in pairs
    )
    return Cardinality(_terms("cardinality", terms, ordered=False), values, times, closed)


def channel(first: Nested, second: Nested) -> Constraint:
    """first[i] = j exactly when second[j] = i: the lists are permutations, and inverse to each other."""
    require_positions("channel", first, second)
    forward = _terms("channel", first)
    backward = forward if second is first else _terms("channel", second)
    return Channel(forward, _matching("channel", "terms in the second list", backward, len(forward)))


def circuit(successors: Nested, *, size: Term | None = None) -> Constraint:
    """The successors form one cycle, of `size` nodes if given. A node that follows itself is left out."""
    require_positions("circuit", successors)
    return Circuit(_some("circuit", successors), None if size is None else as_term(size))


def no_overlap(
    origins: Nested, lengths: Nested, *, present: Nested | None = None, setups: Nested | None = None
) -> Constraint:
    """Tasks on a line, or boxes given as tuples, do not overlap. One with a side of 0 may lie anywhere.

    `present` has a condition for each, and one that is not present may lie anywhere too. `setups[i][j]` is
    the least time from the end of task i to the start of task j, if j comes anywhere after i.
    """
    require_aligned("no_overlap", origins, lengths, present)
    corners, sides = (
        tuple(_terms("no_overlap", [item]) for item in members("no_overlap", items))
        for items in (origins, lengths)
    )
    _matching("no_overlap", "lengths", sides, len(corners))
    for box in corners + sides:
        _matching("no_overlap", "dimensions in each origin and length", box, len(corners[0]))
    if setups is not None and corners and len(corners[0]) != 1:
        raise InputError("no_overlap: setups are for tasks on a line, not for boxes")
    times = () if setups is None else _setup_times(setups, origins, len(corners))
    return NoOverlap(corners, sides, present=_presences("no_overlap", present, len(corners)), setups=times)


def cumulative(
    origins: Nested, lengths: Nested, heights: Nested, capacity: Term, *, present: Nested | None = None
) -> Constraint:
    """At no time do the heights of the running tasks add up to more than `capacity`.

    `present` has a condition for each task, and one that is not present does not run.
    """
    require_aligned("cumulative", origins, lengths, heights, present)
    starts = _terms("cumulative", origins)
    return Cumulative(
        starts,
        _matching("cumulative", "lengths", _terms("cumulative", lengths), len(starts)),
        _matching("cumulative", "heights", _terms("cumulative", heights), len(starts)),
        Condition("le", as_term(capacity)),
        present=_presences("cumulative", present, len(starts)),
    )


def bin_packing(
    bins: Nested, sizes: Iterable[int], *, capacity: Term | Nested | None = None, loads: Nested | None = None
) -> Constraint:
    """Item i goes into bins[i]. Give one `capacity`, a capacity for each bin, or the exact `loads`."""
    require_aligned("bin_packing", bins, sizes)
    require_positions("bin_packing", capacity, loads)
    chosen = _terms("bin_packing", bins)
    weights = _matching("bin_packing", "sizes", _integers("bin_packing", sizes), len(chosen))
    if (capacity is None) == (loads is None):
        raise InputError("bin_packing: give either capacity or loads")
    if capacity is not None and not is_collection(capacity):
        return BinPacking(chosen, weights, Condition("le", as_term(capacity)))
    op, operands = ("le", capacity) if loads is None else ("eq", loads)
    return BinPacking(
        chosen, weights, None, tuple(Condition(op, term) for term in _some("bin_packing", [operands]))
    )


def _presences(name: str, present: Nested | None, count: int) -> Terms:
    return () if present is None else _matching(name, "conditions in present", _terms(name, present), count)


def _setup_times(setups: Nested, origins: Nested, count: int) -> tuple[tuple[int, ...], ...]:
    place = "no_overlap: setups"
    require_aligned(place, setups, origins)
    rows = []
    for i, row in enumerate(aligned_rows(place, setups, origins, ordered=True)):
        try:
            rows.append(_matching(f"{place}[{i}]", "times", _integers(f"{place}[{i}]", row), count))
        except TypeError as error:
            raise TypeError(f"{place}[{i}]: {str(error).removeprefix(f'{place}[{i}]: ')}") from None
        if (least := min(rows[i], default=0)) < 0:
            raise InputError(f"{place}[{i}][{rows[i].index(least)}]: the time {least} is negative")
    return _matching(place, "rows", tuple(rows), count)


def _flattened(name: str, items: Nested, ordered: bool) -> Iterator[Term]:
    for item in members(name, items, ordered=ordered):
        if isinstance(item, Var | Op):
            yield item
        elif is_collection(item):
            yield from _flattened(name, item, ordered)
        else:
            yield as_integer(item)


def _terms(name: str, items: Nested, *, ordered: bool = True) -> Terms:
    return tuple(_flattened(name, items, ordered))


def _some(name: str, items: Nested, *, ordered: bool = True) -> Terms:
    terms = _terms(name, items, ordered=ordered)
    if not terms:
        raise InputError(f"{name}: the list is empty")
    return terms


def _integers(name: str, values: Iterable[int], *, ordered: bool = True) -> tuple[int, ...]:
    return tuple(map(as_integer, members(name, values, ordered=ordered)))


def _rows(name: str, lists: Nested, *, ordered: bool = True, indexed: bool = False) -> tuple[Terms, ...]:
    rows = []
    for row in aligned_rows(name, lists, ordered=ordered):
        if indexed:
            require_positions(name, row)
        rows.append(_some(name, row))
    if not rows:
        raise InputError(f"{name}: there is no list")
    return tuple(_matching(name, "terms in each list", row, len(rows[0])) for row in rows)


def _matching(name: str, what: str, items: S, needed: int) -> S:
    if len(items) != needed:
        raise InputError(f"{name}: expected {needed} {what}, got {len(items)}")
    return items
