"""The driver: which function relaxes which propagator, and in what order."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from mabsolve.lowering.builder import Builder, Post
from mabsolve.lowering.expressions.primitives import linear_propagator
from mabsolve.lowering.expressions.tables import reified_table_propagator, table_propagator
from mabsolve.lowering.linearisation import arithmetic, assignments, tables
from mabsolve.lowering.linearisation.formulation import (
    CONSTANT,
    MOST_VALUES,
    TERM_PRICE,
    Column,
    Form,
    Formulation,
    Row,
    View,
    combined,
)
from mabsolve.lowering.linearisation.objective import flattened
from mabsolve.lowering.linearisation.presolve import LARGEST_REACH, presolved, reach_of
from mabsolve.lowering.network import Blueprint
from mabsolve.propagation.propagators.all_different import AllDifferent, DistinctValues
from mabsolve.propagation.propagators.arithmetic import Difference, Product
from mabsolve.propagation.propagators.binary_table import BinaryTable
from mabsolve.propagation.propagators.channel import Inverse, PositionOfOne
from mabsolve.propagation.propagators.clause import RangeClause
from mabsolve.propagation.propagators.comparisons import Either, Equal, Precedes, ReifiedEqual
from mabsolve.propagation.propagators.count import Among
from mabsolve.propagation.propagators.element import ListElement, MatrixElement
from mabsolve.propagation.propagators.extremum import ExtremeValue
from mabsolve.propagation.propagators.loads import Loads
from mabsolve.propagation.propagators.n_values import DistinctCount
from mabsolve.propagation.propagators.occurrences import Occurrences, Searcher
from mabsolve.propagation.propagators.reification import Indicators
from mabsolve.propagation.store import Store

MOST_POSTS = 150_000
"""Of a network that gets a relaxation."""
MOST_TERMS = 400_000
"""In all rows. The constraints that come later in `STAGES` are left out once there are this many."""
POST_PRICE = 1000
"""The work of looking at one post in one pass."""

Relaxer = Callable[..., None]
STAGES: tuple[dict[object, Relaxer], ...] = (
    {
        linear_propagator: arithmetic.linear,
        Precedes: arithmetic.precedes,
        Equal: arithmetic.equal,
        Difference: arithmetic.difference,
        ExtremeValue: arithmetic.extremum,
        Product: arithmetic.product,
        Indicators: assignments.indicators,
    },
    {
        AllDifferent: assignments.all_different,
        DistinctValues: assignments.all_different,
        Among: assignments.among,
        Loads: assignments.loads,
        PositionOfOne: assignments.position_of_one,
        Inverse: assignments.inverse,
        DistinctCount: assignments.distinct_count,
    },
    {RangeClause: arithmetic.clause},
    {ListElement: assignments.list_element, Searcher: assignments.searcher},
    {
        Either: arithmetic.either,
        ReifiedEqual: arithmetic.reified_equal,
        MatrixElement: assignments.matrix_element,
    },
)
"""The cheapest and strongest come first. Clauses follow those that make columns for values."""
TABLES_AFTER = 2
"""The stage that tables follow."""


class Programme(NamedTuple):
    """Minimise `costs`, which equal the objective's variable or in a maximisation its negation."""

    columns: list[Column]
    rows: list[Row]
    costs: Form
    forms: dict[int, Form]
    """The value of each variable that is in the relaxation, over the columns of values if it has any."""
    circuits: list[list[dict[int, Form]]]
    """For each node: whether its successor is this node or that, numbered from 0."""


def programme_of(blueprint: Blueprint, store: Store) -> Generator[int, None, Programme | None]:
    """Yield the work of each step, at which the store must be at its root. None means too large."""
    builder, lp = blueprint.builder, Formulation(store)
    if len(builder.posted) > MOST_POSTS:
        return None
    objective, constant, used = (
        flattened(builder, blueprint.objective[0]) if blueprint.objective else ({}, 0, set())
    )
    yield 3 * POST_PRICE * len(builder.posted)
    posts = [post for position, post in enumerate(builder.posted) if position not in used]
    yield from _charged(lp, _relax(lp, builder, posts))
    problem = blueprint.problem
    sign = -1 if problem.objective is not None and not problem.objective.minimize else 1
    costs = combined([(sign * coeff, lp.form(x)) for x, coeff in objective.items()], sign * constant)
    terms = {j: coeff for j, coeff in costs.items() if coeff and j != CONSTANT}
    if reach_of(terms, lp.columns) + abs(costs[CONSTANT]) >= LARGEST_REACH:
        costs = {}
    circuits = [
        [{value - start: lp.equals(x, value) for value in lp.values(x)} for x in successors]
        for successors, start in builder.routes
        if all(map(lp.has_value_columns, successors))
    ]
    forms: dict[int, Form] = {}
    yield from _charged(lp, chain(lp.link_columns(), _express(lp, forms)))
    rows = yield from presolved(lp.rows, lp.columns)
    return Programme(lp.columns, rows, costs, forms, circuits)


def _charged(lp: Formulation, steps: Iterator[None]) -> Iterator[int]:
    for _ in steps:
        work, lp.work = lp.work, 0
        yield work + POST_PRICE


def _relax(lp: Formulation, builder: Builder, posts: list[Post]) -> Iterator[None]:
    cells = {
        id(arguments[3]): (scope, arguments[1])
        for factory, scope, arguments in posts
        if factory is Occurrences
    }
    by_factory: dict[object, list[Post]] = {}
    for post in posts:
        if not _defines_views(lp, builder, post):
            by_factory.setdefault(post[0], []).append(post)
        yield
    for number, stage in enumerate(STAGES):
        for factory, relax in stage.items():
            for _, scope, arguments in by_factory.get(factory, ()):
                if _has_room(lp, scope):
                    relax(
                        lp,
                        scope,
                        *((*arguments[:3], *cells[id(arguments[3])]) if factory is Searcher else arguments),
                    )
                    yield
        for factory in (
            (table_propagator, reified_table_propagator, BinaryTable) if number == TABLES_AFTER else ()
        ):
            for post in by_factory.get(factory, ()):
                if _has_room(lp, post[1]):
                    _relax_table(lp, builder, post)
                    yield


def _has_room(lp: Formulation, scope: Sequence[int]) -> bool:
    """One constraint on thousands of variables could pass the limit many times over, with a term a value."""
    return lp.size < MOST_TERMS and (
        len(scope) * MOST_VALUES <= MOST_TERMS
        or sum(lp.store.size(x) if lp.is_small(x) else 1 for x in scope) <= MOST_TERMS
    )


def _tuples(lp: Formulation, builder: Builder, post: Post) -> list[list[int]] | None:
    factory, xs, arguments = post
    if factory is BinaryTable:
        tuples = tables.pairs_of_matrix(builder, xs, arguments[0]) if any(map(lp.is_small, xs)) else None
    else:
        tuples = tables.tuples_of(arguments[0])
    return None if tuples is None else tables.live_tuples(lp, xs, tuples)


def _defines_views(lp: Formulation, builder: Builder, post: Post) -> bool:
    """Make views of the variables that the post defines. Return whether it says nothing else."""
    factory, xs, arguments = post
    if factory is Indicators:
        flags = zip(xs[1:], arguments[0], strict=True)
        defined = [lp.define(flag, xs[0], 0, {value: 1}) for flag, value in flags]
        return all(defined)
    if factory is Equal and all(map(lp.is_small, xs)):
        pairs = [[value, value - arguments[0]] for value in lp.values(xs[0])]
        return tables.define_by_pairs(lp, xs, pairs)
    if len(xs) != 2 or factory not in (BinaryTable, table_propagator):
        return False
    if factory is BinaryTable and not _may_be_function(builder, xs, arguments[1]):
        return False
    return tables.define_by_pairs(lp, xs, _tuples(lp, builder, post) or [])


def _may_be_function(builder: Builder, xs: Sequence[int], thresholds: tuple[int, int]) -> bool:
    """In a function, a value of the source conflicts with all values of the other variable but one."""
    return any(threshold >= builder.domains[x].size - 1 for x, threshold in zip(xs, thresholds, strict=True))


def _relax_table(lp: Formulation, builder: Builder, post: Post) -> None:
    _, xs, arguments = post
    if (tuples := _tuples(lp, builder, post)) is not None:
        (tables.relate_pairs if len(xs) == 2 else tables.relate_tuples)(lp, xs, tuples)
    elif post[0] is table_propagator:
        tables.forbid_tuples(lp, xs, arguments[0])


def _express(lp: Formulation, forms: dict[int, Form]) -> Iterator[None]:
    """Fill in the value of each variable, over the columns of its values if it has any."""
    forms.update({x: {column: 1} for x, column in lp.variable_columns.items()})
    for x in [*(x for x in lp.value_forms if x not in lp.views), *lp.views]:
        if x not in lp.views:
            values = lp.values(x)
            forms[x] = lp.by_values(View(x, values[0], {value: value for value in values[1:]}))
        elif lp.views[x].source in lp.value_forms:
            forms[x] = lp.by_values(lp.views[x])
        elif lp.has_form(x):
            forms[x] = lp.form(x)
        lp.work += TERM_PRICE * len(forms.get(x, ()))
        yield
