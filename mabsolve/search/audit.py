"""A debug mode: every reason, learnt clause, row and cut is checked against a known solution.

Checking solutions cannot find a wrong proof. This can, since a sound step never rules out a solution that is
better than the best so far.
"""

import sys
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from mabsolve.bandit import Bandit
from mabsolve.engines.completion import completed
from mabsolve.engines.learning.analysis import Analysis
from mabsolve.engines.learning.reasons import RELATIONS
from mabsolve.engines.observers import Atom, ClauseObserver
from mabsolve.lowering.linearisation.formulation import Column
from mabsolve.model import Problem
from mabsolve.records.result import Result
from mabsolve.search.ledger import Ledger
from mabsolve.search.options import Options
from mabsolve.search.solver import Solver

EQUAL, UNEQUAL, AT_LEAST, AT_MOST = RELATIONS


class Unsound(AssertionError):
    """The known solution was lost."""


class Audited(NamedTuple):
    result: Result
    steps: int
    """How many reasons, clauses and rows were checked."""
    asked: Counter[str]
    """By kind of propagator, how many reasons it was asked for."""
    declined: Counter[str]
    """By kind of propagator, how often it gave no explanation, so that all its domains were cited."""


def holds(atom: Atom, values: Sequence[int]) -> bool:
    x, relation, value = atom
    if relation in (EQUAL, UNEQUAL):
        return (values[x] == value) == (relation == EQUAL)
    return values[x] >= value if relation == AT_LEAST else values[x] <= value


class Auditor(ClauseObserver):
    longest, wants_reasons = sys.maxsize, True

    def __init__(self, problem: Problem, known: Sequence[int]) -> None:
        self.known, self.steps = list(known), 0
        self.cost: Any = None if problem.objective is None else problem.objective.value(known)
        self.ledger: Ledger | None = None

    def before_run(self, solver: Solver, cutoff: int) -> None:
        """Before the first run, work out the helper variables of the known solution."""
        if self.ledger is None:
            values = completed(solver.runner.network, self.known)
            if values is None:
                raise Unsound("propagation refuses the solution, unless symmetry breaking left it out")
            self.known, self.ledger = values, solver.ledger
        self.check_root(solver)

    def check_root(self, solver: Solver) -> None:
        """What is pruned at the root has no reason, so the domains themselves are checked."""
        if self.ledger is not None and self.ledger.is_better(self.cost):
            for x, value in enumerate(self.known):
                if not solver.runner.context.contains(x, value):
                    raise Unsound(f"variable {x} has lost its value {value} at the root")

    def on_reason(self, reason: list[Atom], effect: Atom | None) -> None:
        if not self._counts():
            return
        if all(holds(atom, self.known) for atom in reason) and not (effect and holds(effect, self.known)):
            raise Unsound(f"the solution has {reason}, which were said to imply {effect or 'a failure'}")

    def on_clause(self, clause: list[Atom]) -> None:
        if self._counts() and not any(holds(atom, self.known) for atom in clause):
            raise Unsound(f"the solution has no atom of the learnt clause {clause}")

    def on_row(self, terms: list[tuple[int, Column]], low: int | None, high: int | None) -> None:
        total = sum(coeff * column.value_in(self.known) for coeff, column in terms)
        if self._counts() and ((low is not None and total < low) or (high is not None and total > high)):
            raise Unsound(f"the solution gives {total} in a row between {low} and {high}: {terms}")

    def _counts(self) -> bool:
        """Count a step if the known solution is still wanted, and return whether it is."""
        wanted = self.ledger is not None and self.ledger.is_better(self.cost)
        self.steps += wanted
        return wanted


def audit(problem: Problem, known: Sequence[int], strategy: Bandit, **options: Any) -> Audited:
    """Solve, and raise Unsound at the first step that rules out `known`, the values of a solution.

    With an objective, steps are checked until a solution as good is found.
    """
    auditor = Auditor(problem, known)
    solver = Solver(problem, strategy, Options(**options), before_run=auditor.before_run, observers=[auditor])
    result = solver.solve()
    if result.complete and solver.ledger.is_better(auditor.cost):
        raise Unsound(f"the search ended with {result!r}")
    auditor.check_root(solver)
    if not (result.runs and solver.runner.workspace.has_state(Analysis)):
        return Audited(result, auditor.steps, Counter(), Counter())
    return Audited(result, auditor.steps, *solver.runner.workspace.state(Analysis).reasons.uses())
