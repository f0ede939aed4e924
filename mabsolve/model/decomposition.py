"""Each constraint as conditions that must all be true.

Local search walks on these, and CPMpy's solver puts them where a global constraint is negated or nested.
"""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from itertools import combinations, pairwise

from mabsolve import model as m
from mabsolve.model import Domain, Op, Term
from mabsolve.model.constraint import any_of, meets
from mabsolve.model.definedness import is_total, true_where_defined
from mabsolve.model.logic import all_of, op
from mabsolve.model.quantity import distinct_count, matrix_cell
from mabsolve.model.spans import PREDICATES
from mabsolve.model.vocabulary import Undecomposable, Vocabulary

MOST_BINS = 10_000
Conditions = Iterator[Term]


def as_condition(constraint: m.Constraint, vocabulary: Vocabulary) -> Term:
    """Return a term that is 1 where the constraint holds, and 0 elsewhere."""
    whole = all_of(conditions_of(constraint, vocabulary))
    if isinstance(whole, int):
        return int(whole != 0)
    return whole if isinstance(whole, Op) and whole.op in PREDICATES else op("ne", whole, 0)


@singledispatch
def conditions_of(constraint: object, v: Vocabulary) -> Conditions:
    if not isinstance(constraint, Op):
        raise Undecomposable
    yield constraint


@conditions_of.register
def _intension(c: m.Intension, v: Vocabulary) -> Conditions:
    yield c.expression


@conditions_of.register
def _implication(c: m.Implication, v: Vocabulary) -> Conditions:
    nested = v.nested()
    yield op("ge", op("ne", c.condition, 0), 0)  # Even without a consequence, the condition needs a value.
    for each in c.consequences:
        parts = (each.expression,) if isinstance(each, m.Intension) else tuple(each.parts())
        if isinstance(each, m.Implication):
            parts = (each.condition,)
        # A variable that stood for a term without a value would rule the assignment out.
        words = nested if is_total(each.parts()) else nested.without_definitions()
        yield op("imp", c.condition, true_where_defined(as_condition(each, words), parts))


@conditions_of.register
def _extension(c: m.Extension, v: Vocabulary) -> Conditions:
    yield v.in_table(c.terms, c.table) if c.supports else op("not", v.in_table(c.terms, c.table))


@conditions_of.register
def _in_domain(c: m.InDomain, v: Vocabulary) -> Conditions:
    yield meets(c.term, m.Condition("in", c.domain))


@conditions_of.register
def _instantiation(c: m.Instantiation, v: Vocabulary) -> Conditions:
    return (op("eq", *pair) for pair in zip(c.terms, c.values, strict=True))


@conditions_of.register
def _clause(c: m.Clause, v: Vocabulary) -> Conditions:
    yield any_of([*c.positive, *(op("not", term) for term in c.negative)])


@conditions_of.register
def _regular(c: m.Regular, v: Vocabulary) -> Conditions:
    yield v.accepts(c)


@conditions_of.register
def _mdd(c: m.Mdd, v: Vocabulary) -> Conditions:
    yield v.accepts(m.Regular(c.terms, c.transitions, c.root, (c.terminal,)))


@conditions_of.register
def _sum(c: m.Sum, v: Vocabulary) -> Conditions:
    yield meets(v.total(c.terms, c.coeffs), c.condition)


@conditions_of.register
def _count_of(c: m.Count, v: Vocabulary) -> Conditions:
    if len(c.values) == 1:
        yield meets(v.count(c.terms, c.values[0]), c.condition)
    else:
        yield meets(v.total([op("in", term, *c.values) for term in c.terms]), c.condition)


@conditions_of.register
def _n_values(c: m.NValues, v: Vocabulary) -> Conditions:
    yield meets(distinct_count(c.terms, c.excepted), c.condition)


@conditions_of.register
def _cardinality(c: m.Cardinality, v: Vocabulary) -> Conditions:
    for value, times in zip(c.values, c.occurs, strict=True):
        yield meets(v.count(c.terms, value), m.Condition("in" if isinstance(times, Domain) else "eq", times))
    if c.closed:
        yield from (op("in", term, *c.values) for term in c.terms)


@conditions_of.register
def _all_different(c: m.AllDifferent, v: Vocabulary) -> Conditions:
    yield v.all_different(c.terms, c.excepted)


def _differ(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return len(first) != len(second) or any_of([op("ne", *pair) for pair in zip(first, second, strict=True)])


@conditions_of.register
def _all_different_lists(c: m.AllDifferentLists, v: Vocabulary) -> Conditions:
    for first, second in combinations(v.quadratic(c.lists), 2):
        yield any_of([_differ(first, second), *(op("not", _differ(first, row)) for row in c.excepted)])


@conditions_of.register
def _all_equal(c: m.AllEqual, v: Vocabulary) -> Conditions:
    if c.excepted:
        yield op("le", distinct_count(c.terms, c.excepted), 1)
    else:
        yield from (op("eq", *pair) for pair in pairwise(c.terms))


@conditions_of.register
def _ordered(c: m.Ordered, v: Vocabulary) -> Conditions:
    for i, (before, after) in enumerate(pairwise(c.terms)):
        yield op(c.op, op("add", before, c.lengths[i]) if c.lengths else before, after)
    # Two sorted halves break one of those. Pairs further apart, which are implied, show how far off that is.
    for power in range(1, len(c.terms).bit_length() if v.graded and not c.lengths else 0):
        yield from (op(c.op, *pair) for pair in zip(c.terms, c.terms[1 << power :], strict=False))


@conditions_of.register
def _lex(c: m.Lex, v: Vocabulary) -> Conditions:
    sign = 1 if c.op in ("lt", "le") else -1
    for first, second in pairwise(c.lists):
        # The first difference, found by halves so that the nesting stays shallow.
        gaps: list[Term] = [
            *(op("sub", *pair) for pair in zip(second, first, strict=False)),
            len(second) - len(first),
        ]
        while len(gaps) > 1:
            gaps = [
                op("if", one, one, other) for one, other in zip(gaps[::2], [*gaps[1::2], 0], strict=False)
            ]
        yield op("ge", op("mul", sign, gaps[0]), int(c.op in ("lt", "gt")))


@conditions_of.register
def _precedence(c: m.Precedence, v: Vocabulary) -> Conditions:
    count = len(c.terms)
    # How far from the end a value first appears, or 0.
    leads = [
        op("max", 0, *(op("mul", count - i, op("eq", term, value)) for i, term in enumerate(c.terms)))
        for value in c.values
    ]
    yield from (op("or", op("gt", earlier, later), op("eq", later, 0)) for earlier, later in pairwise(leads))
    if c.covered:
        yield from leads


@conditions_of.register
def _extremum(c: m.Extremum, v: Vocabulary) -> Conditions:
    yield bool(c.terms) and meets(op("max" if c.maximum else "min", *c.terms), c.condition)


def _is_ranked(hits: list[Term], position: int, rank: str) -> Term:
    rivals = {"any": [], "first": hits[:position], "last": hits[position + 1 :]}[rank]
    return op("and", hits[position], op("not", any_of(rivals)))


@conditions_of.register
def _extremum_arg(c: m.ExtremumArg, v: Vocabulary) -> Conditions:
    extreme = op("max" if c.maximum else "min", *c.terms)
    hits: list[Term] = [op("eq", term, extreme) for term in v.quadratic(c.terms)]
    yield any_of(
        [op("and", _is_ranked(hits, i, c.rank), meets(i + c.start, c.condition)) for i in range(len(hits))]
    )


@conditions_of.register
def _element(c: m.Element, v: Vocabulary) -> Conditions:
    if c.index is not None and c.rank == "any":
        index = op("sub", c.index, c.start)
        yield from v.in_range(index, len(c.terms))
        yield bool(c.terms) and meets(v.cell(c.terms, index), c.condition)
        return
    hits = [meets(term, c.condition) for term in c.terms]
    if c.index is None or not hits:
        yield any_of(hits)
    else:
        index = op("sub", c.index, c.start)
        yield from v.in_range(index, len(hits))
        yield v.cell(tuple(_is_ranked(hits, i, c.rank) for i in range(len(v.quadratic(hits)))), index)


@conditions_of.register
def _element_matrix(c: m.ElementMatrix, v: Vocabulary) -> Conditions:
    if len({len(row) for row in c.rows}) != 1 or not c.rows[0]:
        raise Undecomposable
    row, column = op("sub", c.row, c.row_start), op("sub", c.column, c.column_start)
    height, width = len(c.rows), len(c.rows[0])
    yield from (*v.in_range(row, height), *v.in_range(column, width))
    yield meets(matrix_cell(c.rows, v.index(row, height), v.index(column, width)), c.condition)


@conditions_of.register
def _channel(c: m.Channel, v: Vocabulary) -> Conditions:
    places = range(c.first_start, c.first_start + len(c.first))
    if len(c.first) != len(c.second) or c.first is c.second:
        for i, term in zip(places, c.first, strict=True):
            index = op("sub", term, c.second_start)
            yield from v.in_range(index, len(c.second))
            yield bool(c.second) and op("eq", v.cell(c.second, index), i)
        return
    for j, term in enumerate(c.second, c.second_start):
        yield op("eq", v.count(c.first, j), 1)
        yield op("eq", v.count(c.first, j, places), term)


@conditions_of.register
def _channel_value(c: m.ChannelValue, v: Vocabulary) -> Conditions:
    for i, term in enumerate(c.terms, c.start):
        is_flag = isinstance(term, m.Var) and term.domain.min >= 0 and term.domain.max <= 1
        yield op("eq", op("eq", c.value, i), term if is_flag else op("eq", term, 1))
    yield op("and", op("ge", c.value, c.start), op("lt", c.value, c.start + len(c.terms)))


@conditions_of.register
def _circuit(c: m.Circuit, v: Vocabulary) -> Conditions:
    """The walk from the last node that is visited must not come back early."""
    nodes = range(c.start, c.start + len(v.quadratic(c.terms)))
    yield from (op("eq", v.count(c.terms, node), 1) for node in nodes)
    visited = [op("ne", term, node) for term, node in zip(c.terms, nodes, strict=True)]
    size = v.total(visited)
    yield op("ge", size, 2)
    if c.size is not None:
        yield op("eq", size, c.size)
    home = here = v.position(
        op("max", 0, *(op("mul", i, flag) for i, flag in enumerate(visited))), len(nodes)
    )
    successors = tuple(op("sub", term, c.start) for term in c.terms)
    for steps in range(1, len(nodes)):
        here = v.position(v.cell(successors, here), len(nodes))
        yield op("or", op("ne", here, home), op("le", size, steps))


@conditions_of.register
def _no_overlap(c: m.NoOverlap, v: Vocabulary) -> Conditions:
    boxes = [list(zip(*box, strict=True)) for box in zip(v.quadratic(c.origins), c.lengths, strict=True)]
    for (i, one), (j, other) in combinations(enumerate(boxes), 2):
        setups = [(c.setups[i][j],), (c.setups[j][i],)] if c.setups else [(), ()]
        overlaps = [
            op("sub", op("add", start, length, *setup), rival)
            for sides in zip(one, other, strict=True)
            for ((start, length), (rival, _)), setup in zip((sides, sides[::-1]), setups, strict=True)
        ]
        if c.zero_ignored:
            overlaps += [
                op("abs", length) for _, length in one + other if not isinstance(length, int) or length <= 0
            ]
        apart = bool(overlaps) and op("le", op("min", *overlaps), 0)
        yield (
            op("imp", op("and", c.present[i], c.present[j]), int(apart) if not overlaps else apart)
            if c.present
            else apart
        )


@conditions_of.register
def _cumulative(c: m.Cumulative, v: Vocabulary) -> Conditions:
    """The load changes where a task starts or ends. Without a negative height, it rises only at a start."""
    ends = [op("add", *pair) for pair in zip(v.quadratic(c.origins), c.lengths, strict=True)]
    yield from (op("eq", *pair) for pair in zip(ends, c.ends, strict=False))
    yield meets(0, c.condition)
    rising = c.condition.op in ("le", "lt") and all(
        isinstance(height, int) and height >= 0 for height in c.heights
    )
    heights = c.present_heights
    for time in c.origins if rising else (*c.origins, *ends):
        running = [
            op("and", op("le", start, time), op("lt", time, end))
            for start, end in zip(c.origins, ends, strict=True)
        ]
        yield meets(v.total(running, heights), c.condition)


@conditions_of.register
def _bin_packing(c: m.BinPacking, v: Vocabulary) -> Conditions:
    if c.condition is None:
        for number, condition in enumerate(c.conditions, c.start):
            yield meets(v.count(c.terms, number, c.sizes), condition)
        yield from (
            op("and", op("ge", term, c.start), op("lt", term, c.start + len(c.conditions)))
            for term in c.terms
        )
        return
    domains = [
        Domain.of([term]) if isinstance(term, int) else getattr(term, "domain", None) for term in c.terms
    ]
    if not all(domain and domain.size <= MOST_BINS for domain in domains):
        # The bins in use are those of the items.
        yield from (meets(v.count(c.terms, term, c.sizes), c.condition) for term in v.quadratic(c.terms))
        return
    for number in sorted({number for domain in set(domains) for number in domain or ()}):
        fits = meets(v.count(c.terms, number, c.sizes), c.condition)
        may_be_empty = (
            c.condition.op == "le" and isinstance(c.condition.operand, int) and c.condition.operand >= 0
        )
        yield fits if may_be_empty else op("or", fits, op("eq", v.count(c.terms, number), 0))


@conditions_of.register
def _knapsack(c: m.Knapsack, v: Vocabulary) -> Conditions:
    yield meets(v.total(c.terms, c.weights), c.weight_condition)
    yield meets(v.total(c.terms, c.profits), c.profit_condition)
