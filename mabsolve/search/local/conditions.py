"""Each constraint, as conditions that must all be true.

Besides the model's operators they have these, whose first operands are no terms:
sum(coeffs, terms), count(value, terms), distinct(excepted, terms), rows(table, terms),
word(automaton, terms), and function(table, terms), the last column of the one row that begins with the terms.
"""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from itertools import combinations, pairwise
from typing import Any

from mabsolve import model as m
from mabsolve.model import Domain, Op, Term, Terms
from mabsolve.model.constraint import any_of, meets
from mabsolve.model.quantity import distinct_count, list_cell, matrix_cell
from mabsolve.search.local.sketch import Unsuited

MOST_TASKS = 150
"""Of a constraint whose conditions grow with the square of its size."""
Conditions = Iterator[Term]


def op(name: str, *args: Any) -> Op:
    return Op(name, args)


def total(terms: Sequence[Term], coeffs: Sequence[Term] | None = None) -> Op:
    if coeffs is None or all(type(coeff) is int for coeff in coeffs):
        return op("sum", (1,) * len(terms) if coeffs is None else tuple(coeffs), tuple(terms))
    return total([op("mul", *pair) for pair in zip(terms, coeffs, strict=True)])


def _count(terms: Terms, value: Term, sizes: Sequence[Term] | None = None) -> Op:
    if type(value) is int and sizes is None:
        return op("count", value, tuple(terms))
    return total([op("eq", term, value) for term in terms], sizes)


def _few(items: Sequence[Any]) -> Sequence[Any]:
    if len(items) > MOST_TASKS:
        raise Unsuited
    return items


@singledispatch
def conditions_of(constraint: object) -> Conditions:
    if not isinstance(constraint, Op):
        raise Unsuited
    yield constraint


@conditions_of.register
def _intension(c: m.Intension) -> Conditions:
    yield c.expression


@conditions_of.register
def _extension(c: m.Extension) -> Conditions:
    yield op("rows", c.table, c.terms) if c.supports else op("not", op("rows", c.table, c.terms))


@conditions_of.register
def _in_domain(c: m.InDomain) -> Conditions:
    yield meets(c.term, m.Condition("in", c.domain))


@conditions_of.register
def _instantiation(c: m.Instantiation) -> Conditions:
    return (op("eq", *pair) for pair in zip(c.terms, c.values, strict=True))


@conditions_of.register
def _clause(c: m.Clause) -> Conditions:
    yield any_of([*c.positive, *(op("not", term) for term in c.negative)])


@conditions_of.register
def _regular(c: m.Regular) -> Conditions:
    yield op("word", c, c.terms)


@conditions_of.register
def _mdd(c: m.Mdd) -> Conditions:
    yield op("word", m.Regular(c.terms, c.transitions, c.root, (c.terminal,)), c.terms)


@conditions_of.register
def _sum(c: m.Sum) -> Conditions:
    yield meets(total(c.terms, c.coeffs), c.condition)


@conditions_of.register
def _count_of(c: m.Count) -> Conditions:
    if len(c.values) == 1:
        yield meets(_count(c.terms, c.values[0]), c.condition)
    else:
        yield meets(total([op("in", term, *c.values) for term in c.terms]), c.condition)


@conditions_of.register
def _n_values(c: m.NValues) -> Conditions:
    yield meets(distinct_count(c.terms, c.excepted), c.condition)


@conditions_of.register
def _cardinality(c: m.Cardinality) -> Conditions:
    for value, times in zip(c.values, c.occurs, strict=True):
        yield meets(_count(c.terms, value), m.Condition("in" if isinstance(times, Domain) else "eq", times))
    if c.closed:
        yield from (op("in", term, *c.values) for term in c.terms)


@conditions_of.register
def _all_different(c: m.AllDifferent) -> Conditions:
    yield op("distinct", c.excepted, c.terms)


def _differ(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return len(first) != len(second) or any_of([op("ne", *pair) for pair in zip(first, second, strict=True)])


@conditions_of.register
def _all_different_lists(c: m.AllDifferentLists) -> Conditions:
    for first, second in combinations(_few(c.lists), 2):
        yield any_of([_differ(first, second), *(op("not", _differ(first, row)) for row in c.excepted)])


@conditions_of.register
def _all_equal(c: m.AllEqual) -> Conditions:
    if c.excepted:
        yield op("le", distinct_count(c.terms, c.excepted), 1)
    else:
        yield from (op("eq", *pair) for pair in pairwise(c.terms))


@conditions_of.register
def _ordered(c: m.Ordered) -> Conditions:
    for i, (before, after) in enumerate(pairwise(c.terms)):
        yield op(c.op, op("add", before, c.lengths[i]) if c.lengths else before, after)
    # Two sorted halves break one of those. Pairs further apart, which are implied, show how far off that is.
    for power in range(1, 0 if c.lengths else len(c.terms).bit_length()):
        yield from (op(c.op, *pair) for pair in zip(c.terms, c.terms[1 << power :], strict=False))


@conditions_of.register
def _lex(c: m.Lex) -> Conditions:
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
def _precedence(c: m.Precedence) -> Conditions:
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
def _extremum(c: m.Extremum) -> Conditions:
    yield bool(c.terms) and meets(op("max" if c.maximum else "min", *c.terms), c.condition)


def _is_ranked(hits: list[Term], position: int, rank: str) -> Term:
    rivals = {"any": [], "first": hits[:position], "last": hits[position + 1 :]}[rank]
    return op("and", hits[position], op("not", any_of(rivals)))


@conditions_of.register
def _extremum_arg(c: m.ExtremumArg) -> Conditions:
    extreme = op("max" if c.maximum else "min", *c.terms)
    hits: list[Term] = [op("eq", term, extreme) for term in _few(c.terms)]
    yield any_of(
        [op("and", _is_ranked(hits, i, c.rank), meets(i + c.start, c.condition)) for i in range(len(hits))]
    )


@conditions_of.register
def _element(c: m.Element) -> Conditions:
    if c.index is not None and c.rank == "any":
        yield bool(c.terms) and meets(list_cell(c.terms, op("sub", c.index, c.start)), c.condition)
        return
    hits = [meets(term, c.condition) for term in c.terms]
    if c.index is None or not hits:
        yield any_of(hits)
    else:
        yield list_cell(
            tuple(_is_ranked(hits, i, c.rank) for i in range(len(_few(hits)))), op("sub", c.index, c.start)
        )


@conditions_of.register
def _element_matrix(c: m.ElementMatrix) -> Conditions:
    if len({len(row) for row in c.rows}) != 1 or not c.rows[0]:
        raise Unsuited
    yield meets(
        matrix_cell(c.rows, op("sub", c.row, c.row_start), op("sub", c.column, c.column_start)), c.condition
    )


@conditions_of.register
def _channel(c: m.Channel) -> Conditions:
    places = range(c.first_start, c.first_start + len(c.first))
    if len(c.first) != len(c.second) or c.first is c.second:
        for i, term in zip(places, c.first, strict=True):
            yield bool(c.second) and op("eq", list_cell(c.second, op("sub", term, c.second_start)), i)
        return
    for j, term in enumerate(c.second, c.second_start):
        yield op("eq", _count(c.first, j), 1)
        yield op("eq", _count(c.first, j, places), term)


@conditions_of.register
def _channel_value(c: m.ChannelValue) -> Conditions:
    for i, term in enumerate(c.terms, c.start):
        is_flag = isinstance(term, m.Var) and term.domain.min >= 0 and term.domain.max <= 1
        yield op("eq", op("eq", c.value, i), term if is_flag else op("eq", term, 1))
    yield op("and", op("ge", c.value, c.start), op("lt", c.value, c.start + len(c.terms)))


@conditions_of.register
def _circuit(c: m.Circuit) -> Conditions:
    """The walk from the last node that is visited must not come back early."""
    nodes = range(c.start, c.start + len(_few(c.terms)))
    yield from (op("eq", _count(c.terms, node), 1) for node in nodes)
    visited = [op("ne", term, node) for term, node in zip(c.terms, nodes, strict=True)]
    size = total(visited)
    yield op("ge", size, 2)
    if c.size is not None:
        yield op("eq", size, c.size)
    home = here = op("max", 0, *(op("mul", i, flag) for i, flag in enumerate(visited)))
    successors = tuple(op("sub", term, c.start) for term in c.terms)
    for steps in range(1, len(nodes)):
        here = list_cell(successors, here)
        yield op("or", op("ne", here, home), op("le", size, steps))


@conditions_of.register
def _no_overlap(c: m.NoOverlap) -> Conditions:
    boxes = [list(zip(*box, strict=True)) for box in zip(_few(c.origins), c.lengths, strict=True)]
    for one, other in combinations(boxes, 2):
        overlaps = [
            op("sub", op("add", start, length), rival)
            for sides in zip(one, other, strict=True)
            for (start, length), (rival, _) in (sides, sides[::-1])
        ]
        if c.zero_ignored:
            overlaps += [
                op("abs", length) for _, length in one + other if not isinstance(length, int) or length <= 0
            ]
        yield bool(overlaps) and op("le", op("min", *overlaps), 0)


@conditions_of.register
def _cumulative(c: m.Cumulative) -> Conditions:
    """The load changes where a task starts or ends. Without a negative height, it rises only at a start."""
    ends = [op("add", *pair) for pair in zip(_few(c.origins), c.lengths, strict=True)]
    yield from (op("eq", *pair) for pair in zip(ends, c.ends, strict=False))
    yield meets(0, c.condition)
    rising = c.condition.op in ("le", "lt") and all(
        isinstance(height, int) and height >= 0 for height in c.heights
    )
    for time in c.origins if rising else (*c.origins, *ends):
        running = [
            op("and", op("le", start, time), op("lt", time, end))
            for start, end in zip(c.origins, ends, strict=True)
        ]
        yield meets(total(running, c.heights), c.condition)


@conditions_of.register
def _bin_packing(c: m.BinPacking) -> Conditions:
    if c.condition is None:
        for number, condition in enumerate(c.conditions, c.start):
            yield meets(_count(c.terms, number, c.sizes), condition)
        yield from (
            op("and", op("ge", term, c.start), op("lt", term, c.start + len(c.conditions)))
            for term in c.terms
        )
        return
    domains = [
        Domain.of([term]) if isinstance(term, int) else getattr(term, "domain", None) for term in c.terms
    ]
    if not all(domain and domain.size <= 10_000 for domain in domains):
        raise Unsuited
    for number in sorted({number for domain in set(domains) for number in domain or ()}):
        fits = meets(_count(c.terms, number, c.sizes), c.condition)
        may_be_empty = (
            c.condition.op == "le" and isinstance(c.condition.operand, int) and c.condition.operand >= 0
        )
        yield fits if may_be_empty else op("or", fits, op("eq", _count(c.terms, number), 0))


@conditions_of.register
def _knapsack(c: m.Knapsack) -> Conditions:
    yield meets(total(c.terms, c.weights), c.weight_condition)
    yield meets(total(c.terms, c.profits), c.profit_condition)


def cost_of(objective: m.Objective) -> Term | None:
    """Return the term to minimise. A lexicographic objective has none."""
    if objective.kind == "lex":
        return None
    cost = total(objective.terms, objective.coeffs)
    if objective.kind != "sum":
        products = tuple(op("mul", *pair) for pair in zip(objective.terms, objective.coeffs, strict=True))
        name = {"product": "mul", "minimum": "min", "maximum": "max"}.get(objective.kind)
        cost = op(name, *products) if name else distinct_count(products)
    return cost if objective.minimize else op("neg", cost)
