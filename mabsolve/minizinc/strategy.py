"""The strategy for a model, from its search annotation and the flags."""

from mabsolve import heuristics as h
from mabsolve.bandit import Arm, Bandit, resolve
from mabsolve.formats.flatzinc.problem import FlatProblem
from mabsolve.heuristics.annotated import AnnotatedOrder, AnnotatedValue, Phase
from mabsolve.policies import EqualWork
from mabsolve.search import Constant, Learning

_RUNS = Constant(20_000_000, count="work")
_SHARES = (3, 1)
"""Of the work, for the free strategy and for the annotation."""


def strategy_for(problem: FlatProblem, chosen: Bandit | None, free: bool) -> Bandit:
    """Follow the annotation, unless a strategy is `chosen`. In a `free` search it is one more arm."""
    phases = tuple(
        Phase(tuple(variable.index for variable in variables), *choices)
        for variables, *choices in problem.searches
        if variables
    )
    own = resolve(chosen)
    if not phases or own.engines[0].exclusive or (chosen is not None and not free):
        return own
    order = AnnotatedOrder(h.DeclaredFirst(h.VSIDS(over_domain=True)), phases)
    listed = {variable for search in problem.searches for variable in search.items}
    gapped = tuple(
        (x.index, x.domain) for x in problem.variables if x in listed and len(x.domain.intervals) > 1
    )
    arm = Arm(order, AnnotatedValue(phases, gapped), solution_saving=False, search=Learning(restarts=None))
    if free:
        arms = {"free": own, "annotation": arm}
        return Bandit(arms, EqualWork(_SHARES), restarts=_RUNS, rewriting=own.rewriting)
    # Breaking a symmetry could remove the solution that the annotation leads to.
    return Bandit({"annotation": arm}, restarts=_RUNS, rewriting=False)
