"""A constraint problem, read from a file or built in Python."""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from mabsolve.model.constraint import Constraint
from mabsolve.model.domain import Domain
from mabsolve.model.errors import InputError, UnsupportedError
from mabsolve.model.limits import MAX_DEPTH, MAX_VARIABLES
from mabsolve.model.objective import Objective
from mabsolve.model.quantity import Quantity, as_domain
from mabsolve.model.recognition import as_constraints, as_objective
from mabsolve.model.terms import Op, Term, Var, as_integer, variables_in


class Array(NamedTuple):
    """The cells of an array, row by row. A cell without a domain is None."""

    shape: tuple[int, ...]
    cells: tuple[Var | None, ...]


def cell_names(name: str, shape: Sequence[int]) -> Iterable[str]:
    """Return the names of an array's cells, row by row."""
    return map("".join, product([name], *([f"[{i}]" for i in range(size)] for size in shape)))


class Problem:
    """Variables, constraints and perhaps an objective. docs/modelling.md shows how to build one."""

    def __init__(
        self,
        variables: Iterable[Var] = (),
        constraints: Iterable[Constraint] = (),
        objective: Objective | None = None,
    ) -> None:
        self.variables = list(variables)
        self.constraints = list(constraints)
        self.objective = objective
        self.declared: dict[str, Var | Array] = {variable.name: variable for variable in self.variables}
        self.symbols: list[str] = []
        """The text of each symbolic value, by its number."""
        self.symbolic: set[int] = set()
        """The indexes of the variables whose values are symbols."""
        self.source = ""
        self.lines: list[int] = []
        """For the constraints that were read from `source`, the line of each."""
        self.objective_line: int | None = None

    def variable(self, name: str, values: Iterable[int]) -> Var:
        """Add an integer variable that takes one of `values`: a range, a collection or a `Domain`."""
        variable = Var(len(self.variables), name, self._declare(name, 1, values))
        self.variables.append(variable)
        self.declared[name] = variable
        return variable

    def array(self, name: str, shape: int | Sequence[int], values: Iterable[int]) -> np.ndarray[Any, Any]:
        """Add an array of variables over the same `values`, and return it as a NumPy array of objects."""
        sizes = tuple(map(as_integer, shape if isinstance(shape, Iterable) else [shape]))
        if not sizes or min(sizes) < 0:
            raise InputError(f"array {name}: {shape} is not a shape")
        domain = self._declare(name, prod(sizes), values)
        names = cell_names(name, sizes) if prod(sizes) else ()
        cells = [Var(index, cell, domain) for index, cell in enumerate(names, len(self.variables))]
        self.variables += cells
        self.declared[name] = Array(sizes, tuple(cells))
        return np.fromiter(cells, dtype=object, count=len(cells)).reshape(sizes)

    def add(self, *constraints: object) -> None:
        """Add conditions such as `x < y`, global constraints, or collections of them. An error adds none."""
        added = list(as_constraints(constraints))
        for index, constraint in enumerate(added, len(self.constraints)):
            self._admit(tuple(constraint.parts()), self._numbered(index))
        self.constraints += added

    def minimize(self, *terms: Term | Quantity) -> None:
        """Set the objective. Several terms are minimised in lexicographic order."""
        self._optimize(as_objective(terms, minimize=True))

    def maximize(self, *terms: Term | Quantity) -> None:
        """Set the objective. Several terms are maximised in lexicographic order."""
        self._optimize(as_objective(terms, minimize=False))

    def named(self, values: Sequence[int]) -> dict[str, int | str]:
        """Return an assignment by variable name, with symbolic values as text."""
        return {
            variable.name: self.symbols[value] if variable.index in self.symbolic else value
            for variable, value in zip(self.variables, map(int, values), strict=True)
        }

    def place(self, index: int) -> str:
        """Say where a constraint comes from. The index after the last constraint is the objective."""
        if index == len(self.constraints):
            return "objective" if self.objective_line is None else f"{self.source}:{self.objective_line}"
        return f"{self.source}:{self.lines[index]}" if index < len(self.lines) else self._numbered(index)

    def __repr__(self) -> str:
        goal = "" if self.objective is None else ", minimise" if self.objective.minimize else ", maximise"
        return f"<Problem: {len(self.variables)} variables, {len(self.constraints)} constraints{goal}>"

    @staticmethod
    def _numbered(index: int) -> str:
        return f"constraint {index + 1}"

    def _declare(self, name: str, count: int, values: Iterable[int]) -> Domain:
        if not isinstance(name, str) or not re.fullmatch(r"[^\W\d]\w*", name):
            raise InputError(f"variable {name!r}: a name is a letter followed by letters, digits and _")
        if name in self.declared:
            raise InputError(f"variable {name}: the name is already taken")
        if len(self.variables) + count > MAX_VARIABLES:
            raise UnsupportedError(f"variable {name}: more than the limit of {MAX_VARIABLES:,} variables")
        if not isinstance(values, Iterable):
            raise TypeError(f"variable {name}: give its values as a range or a collection, not {values!r}")
        values = as_domain(values)
        if not values:
            raise InputError(f"variable {name}: its domain is empty")
        as_integer(max(-values.min, values.max))
        return values

    def _optimize(self, objective: Objective) -> None:
        self._admit((objective.terms, objective.coeffs), "objective")
        self.objective, self.objective_line = objective, None

    def _admit(self, parts: tuple[object, ...], place: str) -> None:
        """Refuse the variables of another problem, and nesting that later stages could not follow."""
        for variable in variables_in(parts):
            if variable.index >= len(self.variables) or self.variables[variable.index] is not variable:
                raise InputError(f"{place}: the variable {variable.name} belongs to another problem")
        if _depth(parts) > MAX_DEPTH:
            raise UnsupportedError(f"{place}: an expression is nested deeper than the limit of {MAX_DEPTH}")


def _depth(parts: tuple[object, ...]) -> int:
    level = list(parts)
    while any(isinstance(item, tuple) for item in level):
        level = [inner for item in level for inner in (item if isinstance(item, tuple) else (item,))]
    depth = 0
    while operations := {id(item): item for item in level if isinstance(item, Op)}:
        level = [arg for operation in operations.values() for arg in operation.args]
        depth += 1
    return depth
