"""Verification of solutions against the problem as it was stated."""

from collections.abc import Callable, Sequence
from itertools import compress, islice
from operator import ne

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.model.arguments import members
from mabsolve.model.assignment import Assignment, paced
from mabsolve.model.constraint import Constraint
from mabsolve.model.errors import OutOfRange, UnsupportedError
from mabsolve.model.problem import Problem
from mabsolve.model.relations import Intension
from mabsolve.model.summary import SHOWN_ITEMS, title
from mabsolve.model.terms import variables_in

_FULL_CHECKS = 3
"""Indexing the constraints by variable costs about as much as this many full checks."""
_WIDE = 256
"""A constraint with this many variables to a term is not indexed: thousands may share one such expression."""
_CONSTRAINT_STEPS = 40
"""The effort of checking a constraint, apart from its expressions and long lists."""
_CONSTRAINTS_PER_POLL = 32
"""A large constraint also polls by itself."""


class Checker:
    """Checks assignments of a problem against its constraints, without the solver.

    After the first few, it looks only at what differs from the last valid one.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._valid: list[int] = []
        self._valid_count = 0
        self.cost = 1.0
        """The cost of the latest check, as a number of full checks."""
        self.steps = 0
        """The effort of the latest check. A step is about the reading of one variable's value."""
        self.objective: int | tuple[int, ...] | None = None
        """The objective value of the latest solution."""
        self._readers: list[list[int]] = []
        self._unindexed: list[int] = []

    def violation(self, values: Sequence[int], monitor: Callable[[], object] | None = None) -> str | None:
        """Return one line that says why `values` is no solution, or None if it is one.

        A long check calls `monitor` often, which may end it with an exception.
        """
        values = list(map(int, members("values", values)))
        assignment = Assignment(values, monitor)
        # The first check compiles every expression, and each collection would walk the whole problem.
        with assignment, no_garbage_collection():
            fault = self._violation(values)
        checked = self.cost * len(self._problem.constraints)
        self.steps = assignment.steps + int(_CONSTRAINT_STEPS * checked)
        return fault

    def _violation(self, values: list[int]) -> str | None:
        problem = self._problem
        if len(values) != len(problem.variables):
            return f"{len(values)} values are given for {len(problem.variables)} variables"
        was_indexed = bool(self._readers)
        changed, suspects = self._to_check(values)
        for position in paced(changed):
            variable = problem.variables[position]
            if values[position] not in variable.domain:
                return f"{self._shown(position, values)} is outside the variable's domain"
        constraints = problem.constraints
        self.cost = len(suspects) / max(len(constraints), 1) + _FULL_CHECKS * (
            bool(self._readers) > was_indexed
        )
        index = 0
        try:
            for index in paced(suspects, _CONSTRAINTS_PER_POLL):
                if not constraints[index].holds(values):
                    return f"{problem.place(index)}: {self._describe(constraints[index], values)}"
            index = len(constraints)
            if problem.objective is not None:
                self.objective = problem.objective.value(values)
        except OutOfRange as error:
            return f"{problem.place(index)}: {error}"
        except ZeroDivisionError:
            return f"{problem.place(index)}: the objective divides by zero"
        except OverflowError as error:
            raise UnsupportedError(f"{problem.place(index)}: {error}") from None
        self._valid = values
        self._valid_count += 1
        return None

    def _to_check(self, values: list[int]) -> tuple[Sequence[int], Sequence[int]]:
        """Return the variables and the constraints that are not known to be right."""
        if self._valid_count < _FULL_CHECKS:
            return range(len(values)), range(len(self._problem.constraints))
        if not self._readers:
            self._readers, self._unindexed = _readers(self._problem)
        changed = list(compress(range(len(values)), map(ne, values, self._valid)))
        suspects = set(self._unindexed)
        for position in paced(changed):
            suspects.update(self._readers[position])
        return changed, sorted(suspects)

    def _shown(self, position: int, values: list[int]) -> str:
        problem, value = self._problem, values[position]
        is_symbol = position in problem.symbolic and 0 <= value < len(problem.symbols)
        return f"{problem.variables[position].name} = {problem.symbols[value] if is_symbol else value}"

    def _describe(self, constraint: Constraint, values: list[int]) -> str:
        scope = sorted(variable.index for variable in constraint.scope())
        shown = [self._shown(position, values) for position in scope[:SHOWN_ITEMS]]
        if len(scope) > SHOWN_ITEMS:
            shown.append("...")
        return f"{title(constraint)} is violated" + (f" by {', '.join(shown)}" if shown else "")


def _readers(problem: Problem) -> tuple[list[list[int]], list[int]]:
    """Return, for each variable, the constraints that read it; and the constraints that are left out."""
    readers: list[list[int]] = [[] for _ in paced(problem.variables)]
    left_out = []
    in_template: dict[int, tuple[object, ...]] = {}
    for index, constraint in enumerate(paced(problem.constraints, 1)):
        parts: tuple[object, ...]
        most = _WIDE
        if isinstance(constraint, Intension):
            key = id(constraint.template)
            if key not in in_template:
                in_template[key] = tuple(islice(variables_in([constraint.template]), most))
            parts = in_template[key] + constraint.args
        else:
            parts = tuple(constraint.parts())
            most *= max([1, *(len(part) for part in parts if isinstance(part, tuple))])
        variables = list(islice(variables_in(parts), most))
        if len(variables) == most:
            left_out.append(index)
        else:
            for variable in paced(variables):
                readers[variable.index].append(index)
    return readers, left_out
