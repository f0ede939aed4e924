"""From a problem to the graph that local search walks on."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

from mabsolve.engines.local.builder import Form, GraphBuilder, Unsuited
from mabsolve.engines.local.conditions import GraphVocabulary, cost_of
from mabsolve.engines.local.definitions import Definitions
from mabsolve.engines.local.graph import Graph
from mabsolve.engines.local.terms import Terms
from mabsolve.model import Constraint, Domain, Problem, Term
from mabsolve.model.decomposition import conditions_of
from mabsolve.model.vocabulary import Undecomposable
from mabsolve.propagation.store import Store

MOST_LISTED = 1000
"""The most values of an input that are listed one by one. A larger domain counts as its whole range."""

CONDITION_PRICE = 8000
"""The work of making one condition of a constraint, and of testing whether it defines a variable."""
STEP_PRICE = 2000
"""The work of any other step of the building, besides what the builder counts."""


class Landscape(NamedTuple):
    graph: Graph
    nodes: list[int]
    """The node of each variable."""
    inputs: dict[int, int]
    """The node of each variable that moves."""
    cost: int | None


def _input(builder: GraphBuilder, store: Store, x: int) -> Form:
    low, high = store.bounds(x)
    if low == high:
        return Form((), low)
    if high - low < store.size(x) or store.size(x) > MOST_LISTED:
        return builder.input(x, Domain.range(low, high), low)
    return builder.input(x, Domain.of(store.values(x)), low)


def _conditions(constraint: Constraint, vocabulary: GraphVocabulary) -> Iterator[Term]:
    try:
        yield from conditions_of(constraint, vocabulary)
    except Undecomposable:
        raise Unsuited from None


def build(problem: Problem, store: Store) -> Generator[int, None, Landscape]:
    """Yield the work of each step, so that the building can be shared out like any other work.

    The store must be at its root at each step. Raise Unsuited if local search cannot take the problem.
    """
    builder, vocabulary = GraphBuilder(), GraphVocabulary()
    terms, definitions = Terms(builder), Definitions(lambda x: store.size(x) > 1)
    required: list[Term] = []

    def work() -> int:
        spent, builder.work = builder.work, 0
        return spent + STEP_PRICE

    for constraint in problem.constraints:
        for condition in _conditions(constraint, vocabulary):
            if not definitions.take(condition):
                required.append(condition)
            yield CONDITION_PRICE
    for x in range(len(problem.variables)):
        if x not in definitions.found:
            terms.variables[x] = _input(builder, store, x)
            yield work()
    for definition, stands in definitions.ordered():
        if stands:
            terms.define(definition.variable, definition.term)
        else:
            terms.variables[definition.variable.index] = _input(builder, store, definition.variable.index)
            required.append(definition.condition)
        yield work()
    for condition in required:
        terms.require(condition)
        yield work()
    cost = None if problem.objective is None else cost_of(problem.objective)
    cost_node = None if cost is None else builder.node(terms.form(cost))
    nodes = [builder.node(terms.variables[x]) for x in range(len(problem.variables))]
    graph = Graph(builder.arrays())
    yield work()
    inputs = {builder.rows[node][7]: node for node in map(builder.node, builder.input_domains)}
    return Landscape(graph, nodes, inputs, cost_node)
