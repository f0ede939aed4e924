"""Tables: the choice of a propagator, and the bitsets that it reads."""

from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from mabsolve.lowering.builder import LARGEST_BITSET, Builder, Inconsistent
from mabsolve.lowering.expressions.primitives import Literal, post_clause
from mabsolve.lowering.expressions.ranks import rank_of
from mabsolve.lowering.expressions.tabulation import Array, Grid, domain_of, members, values_of
from mabsolve.model import STAR, Domain
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.binary_table import FunctionTable
from mabsolve.propagation.propagators.compact_table import CompactTable, NegativeTable, SmallTable
from mabsolve.propagation.propagators.reification import ReifiedTable
from mabsolve.propagation.store import Store, is_dense

LARGEST_MATRIX = 1 << 22
LARGEST_WHOLE_ROWS = 1 << 21
"""The most 64-bit words for a table's bitsets in full. A larger table keeps only their non-zero words."""
SMALLEST_FUNCTION = 1 << 16
"""From this many pairs of values, a binary table that is a function is not made a matrix."""
LARGEST_COMPLEMENT = 1 << 14
ROWS_PER_POLL = 1 << 16
MOST_ROWS = np.iinfo(np.intc).max


class Table:
    """The rows that constraints share, with what was compiled from them for each set of domains."""

    def __init__(self, rows: Array, supports: bool) -> None:
        self.rows = rows
        self.supports = supports
        self.starred = bool(rows.size) and bool(rows.min() == STAR)
        self.matrices: dict[tuple[Domain, ...], Matrix] = {}
        self.bitsets: dict[tuple[Domain, ...], Rows] = {}
        self.functions: dict[tuple[Domain, ...], tuple[Array, Array] | None] = {}
        self.variants: dict[object, Array] = {}
        self._listed: dict[int, Domain] = {}

    def listed(self, position: int) -> Domain:
        """Return the values of a column, without the star."""
        if position not in self._listed:
            column = self.rows[:, position]
            self._listed[position] = domain_of(column[column != STAR])
        return self._listed[position]


class Matrix(NamedTuple):
    rows: tuple[Array, Array]
    thresholds: tuple[int, int]
    separates: bool
    """Whether it forbids every pair of equal values."""
    is_disequality: bool
    """Whether it forbids those and nothing else."""


class Rows(NamedTuple):
    """A table as bitsets of tuples, laid out as `Table` in propagators/compact_table.py describes."""

    tuples: int
    first_row: Array
    row_start: Array
    entry_word: Array
    entry_mask: Array
    whole: Array | None
    starred: bool


def indexed_values(domain: Domain) -> Array:
    """Return the value of each index of a bitset."""
    return np.arange(domain.min, domain.max + 1, dtype=np.int64) if is_dense(domain) else values_of(domain)


def _capacity(domain: Domain) -> int:
    return domain.max - domain.min + 1 if is_dense(domain) else domain.size


def _indexes(table: Table, domains: Sequence[Domain], poll: Callable[[], None] = lambda: None) -> Array:
    """Return the rows within the domains, as indexes. A star is the index after the last."""
    rows, parts = table.rows.reshape(-1, len(domains)), []
    ranked = [None if is_dense(domain) else values_of(domain) for domain in domains]
    for start in range(0, len(rows) or 1, ROWS_PER_POLL):
        poll()
        part = rows[start : start + ROWS_PER_POLL]
        usable, columns = np.ones(len(part), bool), []
        for column, domain, values in zip(part.T, domains, ranked, strict=True):
            inside = members(column, domain)
            indexes = column - domain.min if values is None else np.searchsorted(values, column)
            if table.starred:
                inside |= column == STAR
                indexes[column == STAR] = _capacity(domain)
            usable &= inside
            columns.append(indexes.astype(np.intc))
        parts.append(np.array(columns, np.intc)[:, usable])
    return np.concatenate(parts, axis=1)


def _stable_order(indexes: Array, poll: Callable[[], None]) -> Array:
    """Return the order of the rows by their last column, then the one before, and so on."""
    order = np.arange(indexes.shape[1], dtype=np.intp)
    for column in indexes:
        # On 16 bits, NumPy's stable sort is a radix sort.
        for digits in (column, column >> 16) if column.max(initial=0) >> 16 else (column,):
            poll()
            order = order[np.argsort(digits.astype(np.uint16)[order], kind="stable")]
    poll()
    return order


def _packed(allowed: Array) -> Array:
    padded = np.zeros((len(allowed), -(-allowed.shape[1] // 64) * 64), bool)
    padded[:, : allowed.shape[1]] = allowed
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64, copy=False)


def matrix_of(table: Table, first: Domain, second: Domain) -> Matrix:
    if (first, second) in table.matrices:
        return table.matrices[first, second]
    xs, ys = indexed_values(first), indexed_values(second)
    listed = np.zeros((len(xs) + 1, len(ys) + 1), bool)
    listed[tuple(_indexes(table, (first, second)))] = True
    if table.starred:
        listed |= listed[-1]
        listed |= listed[:, -1:]
    allowed = listed[:-1, :-1] == table.supports
    forbidden, equal = ~allowed, xs[:, None] == ys
    if len(xs) > first.size or len(ys) > second.size:
        present = members(xs, first)[:, None] & members(ys, second)
        forbidden &= present
        equal &= present
    matrix = table.matrices[first, second] = Matrix(
        (_packed(allowed), _packed(allowed.T)),
        (int(forbidden.sum(axis=0).max()), int(forbidden.sum(axis=1).max())),
        not (equal & allowed).any(),
        bool((equal == forbidden).all()),
    )
    return matrix


def _rows_of(table: Table, domains: tuple[Domain, ...], poll: Callable[[], None]) -> Rows:
    if domains in table.bitsets:
        return table.bitsets[domains]
    indexes = _indexes(table, domains, poll)
    if not table.supports and indexes.size:
        order, differs = _stable_order(indexes, poll), np.zeros(indexes.shape[1], bool)
        differs[0] = True
        for column in indexes:
            poll()
            column[:] = column[order]
            differs[1:] |= column[1:] != column[:-1]
        indexes = indexes[:, differs]
    tuples = indexes.shape[1]
    words = max(1, -(-tuples // 64))
    first_row = np.cumsum([0, *(_capacity(domain) + 1 for domain in domains)], dtype=np.int64)
    if first_row[-1] > MOST_ROWS:
        raise MemoryError
    keys, masks = [], []
    for column, first in zip(indexes, first_row, strict=False):
        order = _stable_order(column[None], poll)
        cells = (column[order].astype(np.int64) + first) * words + (order >> 6)
        poll()
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        keys.append(cells[starts])
        poll()
        masks.append(np.bitwise_or.reduceat(np.uint64(1) << (order & 63).astype(np.uint64), starts))
    key, mask = np.concatenate(keys), np.concatenate(masks)
    poll()
    whole = None
    if words == 1 or first_row[-1] * words <= min(LARGEST_WHOLE_ROWS, 16 * len(key)):
        whole = np.zeros(first_row[-1] * words, np.uint64)
        whole[key] = mask
    row_start = np.searchsorted(key, np.arange(first_row[-1] + 1, dtype=np.int64) * words).astype(np.int64)
    rows = Rows(
        tuples,
        first_row.astype(np.intc),
        row_start,
        (key % words).astype(np.intc),
        mask,
        whole,
        table.starred,
    )
    table.bitsets[domains] = rows
    return rows


def fits_matrix(domains: Sequence[Domain]) -> bool:
    return len(domains) == 2 and domains[0].size * domains[1].size <= LARGEST_MATRIX


def is_matrix(table: Table, domains: Sequence[Domain]) -> bool:
    """Whether a binary table is compiled to a matrix of bits.

    A negative table with stars has no other propagator, so it is one even if a domain has since widened.
    """
    return fits_matrix(domains) or (table.starred and not table.supports)


def function_of(table: Table, domains: tuple[Domain, ...]) -> tuple[Array, Array] | None:
    """If the table is a large function of its first column, return its indexes, sorted by the second."""
    if len(domains) != 2 or domains[0].size * domains[1].size < SMALLEST_FUNCTION:
        return None
    if domains not in table.functions:
        table.functions[domains] = None
        if table.supports and not table.starred:
            sources, targets = _indexes(table, domains).astype(np.intc)
            if len(sources) and np.bincount(sources).max() == 1:
                order = np.argsort(targets, kind="stable")
                table.functions[domains] = sources[order], targets[order]
    return table.functions[domains]


def table_propagator(store: Store, xs: Sequence[int], table: Table, builder: Builder) -> Propagator | None:
    """Compile a table that is no matrix, for the final domains. Return None if it always holds."""
    domains = tuple([builder.domains[x] for x in xs])
    if function := function_of(table, domains):
        return FunctionTable(store, xs, *function)
    rows = _rows_of(table, domains, builder.poll)
    if not table.supports:
        return NegativeTable(store, xs, rows) if rows.tuples else None
    if not rows.tuples:
        raise Inconsistent
    if rows.tuples <= 64 and all(_capacity(domain) <= 64 for domain in domains):
        return SmallTable(store, xs, rows)
    return CompactTable(store, xs, rows)


def post_reified_table(builder: Builder, xs: Sequence[int], truths: Grid) -> None:
    """The third variable is the value, 0 or 1, of a node over the first two."""
    builder.enumerate(xs)
    builder.post(reified_table_propagator, xs, truths, builder.proxy)


def reified_table_propagator(
    store: Store, xs: Sequence[int], truths: Grid, builder: Builder
) -> Propagator | None:
    first, second = builder.domains[xs[0]], builder.domains[xs[1]]
    if max(_capacity(first), _capacity(second)) > 64:
        return table_propagator(store, xs, _shared(builder, truths.graph(), True), builder)
    return ReifiedTable(
        store, xs, matrix_of(_shared(builder, truths.where(True), True), first, second).rows[0]
    )


def _shared(builder: Builder, rows: Array, supports: bool) -> Table:
    key = ("table", id(rows), supports)
    table: Table = builder.cache.get(key) or builder.cache.setdefault(key, Table(rows, supports))
    return table


def _merge_repeats(rows: Array, firsts: Sequence[int]) -> Array:
    """Column j stands for the same variable as column firsts[j]: keep the rows that agree, and one column."""
    rows = rows.copy()
    for j, first in enumerate(firsts):
        if first != j:
            rows[:, first] = np.where(rows[:, first] == STAR, rows[:, j], rows[:, first])
            rows = rows[(rows[:, j] == rows[:, first]) | (rows[:, j] == STAR)]
    return rows[:, sorted(set(firsts))]


def _complement(builder: Builder, table: Table, domains: Sequence[Domain]) -> Array:
    axes = [indexed_values(domain) for domain in domains]
    allowed = np.ones([len(axis) for axis in axes], bool)
    indexes = _indexes(table, domains)
    if table.starred:
        for row in indexes.T.tolist():
            builder.step()
            allowed[
                tuple(slice(None) if i == len(axis) else i for i, axis in zip(row, axes, strict=True))
            ] = False
    else:
        allowed[tuple(indexes)] = False
    return np.column_stack([axis[found] for axis, found in zip(axes, np.nonzero(allowed), strict=True)])


def _ranked(builder: Builder, xs: list[int], table: Table, positions: list[int]) -> Array:
    """Put ranks in place of the variables at these positions, and return the rows in terms of them."""
    key = ("ranked", *positions)
    if key not in table.variants:
        table.variants[key] = table.rows.copy()
        for position in positions:
            column, listed = table.rows[:, position], table.listed(position)
            ranks = np.searchsorted(values_of(listed), column)
            table.variants[key][:, position] = np.where(column == STAR, STAR, ranks)
    for position in positions:
        xs[position] = rank_of(builder, xs[position], table.listed(position))
    return table.variants[key]


def post_table(builder: Builder, xs: Sequence[int], rows: Array, supports: bool = True) -> None:
    """The variables match one of the rows, or none. Calls with the same array share its bitsets."""
    table = _shared(builder, rows, supports)
    domains = [builder.domains[x] for x in xs]
    if len(xs) == 2 and xs[0] != xs[1] and domains[0].size <= 256 >= domains[1].size:
        builder.enumerate(xs)
        builder.post(table_propagator, xs, table, builder.proxy)
    elif not len(rows) or not xs:
        if bool(len(rows)) != supports:
            raise Inconsistent
    elif len(set(xs)) < len(xs):
        firsts = tuple([xs.index(x) for x in xs])
        if firsts not in table.variants:
            table.variants[firsts] = _merge_repeats(rows, firsts)
        post_table(builder, list(dict.fromkeys(xs)), table.variants[firsts], supports)
    elif len(xs) == 1:
        listed = domains[0] if table.starred else domain_of(rows)
        builder.restrict(xs[0], listed if supports else domains[0] - listed)
    elif not supports and not fits_matrix(domains) and _post_conflicts(builder, xs, table):
        return
    else:
        xs, ranked = list(xs), []
        for position, x in enumerate(xs):
            if domains[position].size <= min(max(256, 2 * len(rows)), LARGEST_BITSET):
                continue
            if supports and not table.starred:
                builder.restrict(x, table.listed(position))
            elif not builder.enumerable([x]):
                ranked.append(position)
        if ranked:
            table = _shared(builder, _ranked(builder, xs, table, ranked), supports)
        builder.enumerate(xs)
        builder.post(table_propagator, xs, table, builder.proxy)


def _post_conflicts(builder: Builder, xs: Sequence[int], table: Table) -> bool:
    """Post a negative table as its complement or as clauses, if one of them suits it."""
    domains = tuple([builder.domains[x] for x in xs])
    size = prod([_capacity(domain) for domain in domains])
    if (
        len(table.rows) > 1
        and len(xs) <= 16
        and size <= (LARGEST_COMPLEMENT if table.starred else 8 * len(table.rows))
    ):
        if domains not in table.variants:
            table.variants[domains] = _complement(builder, table, domains)
        post_table(builder, xs, table.variants[domains])
    elif len(table.rows) == 1 or table.starred:
        for row in table.rows:
            builder.poll()
            post_clause(
                builder, [Literal(x, a, a, False) for x, a in zip(xs, row.tolist(), strict=True) if a != STAR]
            )
    else:
        return False
    return True
