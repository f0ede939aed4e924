"""From a problem to a store and its propagators."""

from collections.abc import Callable
from typing import NamedTuple

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.lowering.binary import compile_binary_tables
from mabsolve.lowering.builder import LIMIT, Builder, Inconsistent, TooLarge, check_magnitude
from mabsolve.lowering.cliques import first_colours, post_cliques
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.primitives import post_linear
from mabsolve.lowering.objective import lower_objective
from mabsolve.model import Domain, Problem, UnsupportedError
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.comparisons import InRanges
from mabsolve.propagation.store import MOST_INDEXES, Store, is_dense


class Lowered(NamedTuple):
    """Variable i of the problem is variable i of the store. Helper variables follow."""

    store: Store
    constraints: list[Propagator]
    objective: list[int]


class Blueprint(NamedTuple):
    """A problem that has been lowered. Each network built from it numbers its variables alike."""

    problem: Problem
    builder: Builder
    objective: list[int]
    holes: dict[int, Domain]
    """What a variable that starts as its hull must lose."""
    colours: dict[int, int]
    """Values that break a symmetry."""

    def polling(self, poll: Callable[[], None]) -> "Blueprint":
        """Have the networks that are built from now on call this poll, in place of lowering's."""
        self.builder.poll = poll
        return self

    @no_garbage_collection()
    def build(self) -> Lowered:
        builder, poll = self.builder, self.builder.poll
        try:
            store = builder.store()
        except TooLarge as error:
            raise UnsupportedError(f"{self.problem.source or 'model'}: {error}") from None
        constraints = []
        for factory, scope, arguments in builder.posted:
            poll()
            propagator = factory(store, scope, *arguments)
            if propagator is not None:
                constraints.append(propagator)
        for shared in builder.shared_lists:
            shared.clear()
        for x, absent in self.holes.items():
            poll()
            for value in absent:
                store.exclude(x, value)
        for x, value in self.colours.items():
            store.restrict(x, value, value)
        return Lowered(store, constraints, self.objective)


def _post_step(builder: Builder, x: int) -> None:
    """Keep a long stepped range as its hull and an equation, so that its values are never listed."""
    domain = builder.domains[x]
    if domain.step > 1 and (
        2 * max(-domain.min, domain.max) + domain.step < LIMIT or domain.size > MOST_INDEXES
    ):
        builder.domains[x] = Domain.range(domain.min, domain.max)
        quotients = Domain.range(domain.min // domain.step, domain.max // domain.step)
        quotient = builder.new_variable(quotients, branchable=False)
        post_linear(builder, [1, -domain.step], [x, quotient], "eq", domain.min % domain.step)


def _post_problem(builder: Builder, problem: Problem) -> list[int]:
    for variable in problem.variables:
        builder.step()
        if not variable.domain:
            raise Inconsistent
        try:
            check_magnitude(variable.domain.min, variable.domain.max)
            _post_step(builder, variable.index)
        except TooLarge as error:
            raise UnsupportedError(f"variable {variable.name}: {error}") from None
    index = 0
    try:
        for index, constraint in enumerate(problem.constraints):  # noqa: B007
            builder.poll()
            lower_constraint(builder, constraint)
        index = len(problem.constraints)
        return [] if problem.objective is None else lower_objective(builder, problem.objective)
    except TooLarge as error:
        raise UnsupportedError(f"{problem.place(index)}: {error}") from None
    except RecursionError:
        raise UnsupportedError(f"{problem.place(index)}: the expression is nested too deeply") from None


@no_garbage_collection()
def blueprint_of(
    problem: Problem,
    poll: Callable[[], None] = lambda: None,
    *,
    one_solution: bool = False,
    for_learning: bool = False,
    rewriting: bool = True,
) -> Blueprint:
    """Raise Inconsistent if there is plainly no solution. `poll` is called often, and may raise.

    With `one_solution`, solutions that are symmetric to others may be left out. Without `rewriting` none
    is, and no clique of disequalities gets an allDifferent.
    """
    builder = Builder(problem.variables)
    builder.poll, builder.for_learning = poll, for_learning
    objective = _post_problem(builder, problem)
    builder.post_postponed()
    # A sparse domain that must be indexed by value starts as its hull.
    holes = {}
    for x in builder.dense:
        builder.step()
        domain = builder.domains[x]
        if not is_dense(domain):
            builder.domains[x] = Domain.range(domain.min, domain.max)
            holes[x] = builder.domains[x] - domain
    differences = compile_binary_tables(builder)
    colours = {}
    if rewriting:
        cliques = post_cliques(builder, differences)
        if one_solution and problem.objective is None and not holes:
            colours = first_colours(builder, cliques)
    for x, domain in enumerate(builder.domains):
        if len(domain.intervals) > 1 and not builder.is_bitset(x):
            builder.post(InRanges, [x], [end for interval in domain.intervals for end in interval])
    return Blueprint(problem, builder, objective, holes, colours)


def lower(problem: Problem, poll: Callable[[], None] = lambda: None, **options: bool) -> Lowered:
    return blueprint_of(problem, poll, **options).build()
