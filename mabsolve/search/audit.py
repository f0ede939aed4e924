"""A debug mode: every reason and learnt clause is held against a known solution.

A checked solution says nothing of a proof. But a sound step never rules out a solution that is still wanted.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from mabsolve.model import Problem
from mabsolve.search.completion import completed
from mabsolve.search.learning.analysis import Analysis
from mabsolve.search.learning.reasons import RELATIONS, Atom
from mabsolve.search.result import Result
from mabsolve.search.solver import Solver
from mabsolve.search.strategy import Strategy

EQUAL, UNEQUAL, AT_LEAST, AT_MOST = RELATIONS


class Unsound(AssertionError):
    """The known solution was lost."""


class Audited(NamedTuple):
    result: Result
    steps: int
    """How many reasons and clauses were checked."""
    asked: Counter[str]
    """By kind of propagator, how many reasons it was asked for."""
    declined: Counter[str]
    """How many of those cited all that it reads."""


def holds(atom: Atom, values: Sequence[int]) -> bool:
    x, relation, value = atom
    if relation in (EQUAL, UNEQUAL):
        return (values[x] == value) == (relation == EQUAL)
    return values[x] >= value if relation == AT_LEAST else values[x] <= value


class Auditor(Solver):
    def __init__(self, problem: Problem, strategy: Strategy, known: Sequence[int], **limits: Any) -> None:
        super().__init__(problem, strategy, **limits)
        self.known, self.steps = list(known), 0
        self.cost: Any = None if problem.objective is None else problem.objective.value(known)

    def _start(self) -> bool:
        if not super()._start():
            return False
        values = completed(self.engine.network, self.known)
        if values is None:
            raise Unsound("propagation refuses the solution, unless symmetry breaking left it out")
        self.known = values
        self.engine.context.lasting["audit"] = self.check
        return True

    def check(self, reason: list[Atom], effect: Atom | None) -> None:
        if not self.is_better(self.cost):
            return
        self.steps += 1
        if all(holds(atom, self.known) for atom in reason) and not (effect and holds(effect, self.known)):
            raise Unsound(f"the solution has {reason}, which were said to imply {effect or 'a failure'}")


def audit(problem: Problem, known: Sequence[int], strategy: Strategy, **limits: Any) -> Audited:
    """Solve, and raise Unsound at the first step that rules out `known`, the values of a solution.

    With an objective, steps are checked until a solution as good is found.
    """
    auditor = Auditor(problem, strategy, known, **limits)
    result = auditor.solve()
    if result.complete and auditor.is_better(auditor.cost):
        raise Unsound(f"the search ended with {result!r}")
    analysis = auditor.engine.context.lasting.get(Analysis) if result.runs else None
    return Audited(result, auditor.steps, *(analysis.reasons.uses() if analysis else (Counter(), Counter())))
