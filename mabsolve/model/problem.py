"""A constraint problem, read from a file or built in Python."""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from operator import attrgetter
from typing import Any, NamedTuple, Self

import numpy as np

from mabsolve.model.arguments import is_collection, members
from mabsolve.model.constraint import Constraint
from mabsolve.model.domain import Domain
from mabsolve.model.errors import InputError, UnsupportedError
from mabsolve.model.limits import MAX_DEPTH, MAX_VARIABLES
from mabsolve.model.objective import Objective
from mabsolve.model.recognition import as_constraints, as_objective, indexed_constraints
from mabsolve.model.terms import Op, Term, Var, as_domain, as_integer, operations_in, variables_in


class Array(NamedTuple):
    """The cells of an array, row by row. A cell without a domain is None."""

    shape: tuple[int, ...]
    cells: tuple[Var | None, ...]


class NamedValues(dict[str, int | str]):
    """An assignment by variable name, in which a variable of the problem finds its value too."""

    __slots__ = ("symbols", "variables")
    variables: Sequence[Var]
    symbols: Sequence[str]

    def _name(self, key: Any) -> Any:
        return key.name if isinstance(key, Var) and _is_among(key, getattr(self, "variables", ())) else key

    def __missing__(self, key: object) -> int | str:
        if (name := self._name(key)) is not key:
            return self[name]
        if isinstance(key, Var):
            raise KeyError(f"the variable {key.name} belongs to another problem")
        if isinstance(key, Op):
            raise KeyError("an expression is no key of a solution: write result.value(expression)")
        raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._name(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._name(key), default)

    def __reduce__(self) -> tuple[Any, ...]:
        """Variables are known by identity, which no pickle keeps."""
        return dict, (dict(self),)


def _is_among(variable: Var, variables: Sequence[Var]) -> bool:
    return variable.index < len(variables) and variables[variable.index] is variable


def cell_names(name: str, shape: Sequence[int]) -> Iterable[str]:
    """Return the names of an array's cells, row by row."""
    return map("".join, product([name], *([f"[{i}]" for i in range(size)] for size in shape)))


class Problem:
    """Variables, constraints and perhaps an objective.

    Start from an empty one, and use the functions of `mabsolve.model.modelling` for global constraints:

        problem = Problem()
        x, y = problem.variable("x", range(10)), problem.variable("y", range(10))
        problem.add(x + y == 12, x < y)
        problem.maximize(x * y)

    The constructor's `variables`, `constraints` and `objective` are for parts that are already built.
    """

    n_introduced = 0
    """How many of the last variables a compiler made up. Heuristics take them for helpers."""
    has_invented_bounds = False
    """Whether a variable had no bounds and was given some, so that an exhausted search proves nothing."""

    def __init__(
        self,
        variables: Iterable[Var] = (),
        constraints: Iterable[Constraint | Op] = (),
        objective: Objective | None = None,
    ) -> None:
        self.variables = list(members("variables", variables))
        """In the order of their declaration."""
        self.constraints = list(as_constraints(members("constraints", constraints, ordered=False)))
        """In the order in which they were added."""
        self.objective = objective
        """None if any solution will do."""
        self.declared: dict[str, Var | Array] = {variable.name: variable for variable in self.variables}
        """Each variable or array, by the name under which it was declared."""
        self.symbols: list[str] = []
        """The text of each symbolic value, by its number."""
        self.symbolic: set[int] = set()
        """The indexes of the variables whose values are symbols."""
        self.source = ""
        """The name of the file that it was read from, if any."""
        self.lines: list[int] = []
        """For the constraints that were read from `source`, the line of each."""
        self.objective_line: int | None = None
        self.names: dict[int, str] = {}
        """By position, for the constraints that were given one."""
        self.groups: dict[int, str] = {}
        """By position, the name that a constraint shares with those that were added with it."""

    def variable(self, name: str, values: Iterable[int]) -> Var:
        """Add an integer variable that takes one of `values`: a range, a collection or a `Domain`."""
        variable = Var(len(self.variables), name, self._declare(name, 1, values))
        self.variables.append(variable)
        self.declared[name] = variable
        return variable

    def array(self, name: str, shape: int | Sequence[int], values: Iterable[int]) -> np.ndarray[Any, Any]:
        """Add an array of variables over the same `values`, and return it as a NumPy array of objects."""
        from mabsolve.model.arrays import TermArray

        sizes = tuple(map(as_integer, members(f"array {name}", shape) if is_collection(shape) else [shape]))
        if not sizes or min(sizes) < 0:
            raise InputError(f"array {name}: {shape} is not a shape")
        domain = self._declare(name, prod(sizes), values)
        names = cell_names(name, sizes) if prod(sizes) else ()
        cells = [Var(index, cell, domain) for index, cell in enumerate(names, len(self.variables))]
        self.variables += cells
        self.declared[name] = Array(sizes, tuple(cells))
        return np.fromiter(cells, dtype=object, count=len(cells)).reshape(sizes).view(TermArray)

    def add(self, *constraints: object, name: str | None = None) -> None:
        """Add conditions such as `x < y`, global constraints, or collections of them. An error adds none.

        `name` stands for them in messages and explanations. Each of several has its indexes in the
        collections too, as in `rest[3][0]`.
        """
        if name is not None and not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"add: a name must be one line of text, not {name!r}")
        indexed = list(indexed_constraints(constraints))
        added = [constraint for _, constraint in indexed]
        # All at once first, so that an expression that they share is visited once.
        if self._objection([part for constraint in added for part in constraint.parts()]):
            for index, constraint in enumerate(added, len(self.constraints)):
                self._admit(list(constraint.parts()), name or self._numbered(index))
        for position, (indexes, _) in enumerate(indexed if name else (), len(self.constraints)):
            shown = () if len(added) == 1 else indexes[1:] if len(constraints) == 1 else indexes
            self.names[position] = "".join([str(name), *(f"[{index}]" for index in shown)])
            self.groups[position] = str(name)
        self.constraints += added

    def minimize(self, *terms: Term) -> None:
        """Set the objective. Several terms are minimised in lexicographic order."""
        self._optimize(as_objective(terms, minimize=True))

    def maximize(self, *terms: Term) -> None:
        """Set the objective. Several terms are maximised in lexicographic order."""
        self._optimize(as_objective(terms, minimize=False))

    def copy(self) -> Self:
        """Return a problem that changes on its own, and takes the variables declared so far."""
        twin = object.__new__(type(self))
        for name, value in vars(self).items():
            setattr(twin, name, value.copy() if isinstance(value, list | dict | set) else value)
        return twin

    __copy__ = copy

    def named(self, values: Sequence[int]) -> NamedValues:
        """Return an assignment by variable name, with symbolic values as text."""
        numbers = list(map(int, members("values", values)))
        named = NamedValues(zip(map(attrgetter("name"), self.variables), numbers, strict=True))
        named.variables, named.symbols = self.variables, self.symbols
        for index in self.symbolic:
            named[self.variables[index].name] = self.symbols[numbers[index]]
        return named

    def place(self, index: int) -> str:
        """Say where a constraint comes from. The index after the last constraint is the objective."""
        if index == len(self.constraints):
            return "objective" if self.objective_line is None else f"{self.source}:{self.objective_line}"
        if index in self.names:
            return self.names[index]
        return f"{self.source}:{self.lines[index]}" if index < len(self.lines) else self._numbered(index)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"names": {}, "groups": {}} | state)  # A pickle of an earlier version lacks these.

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
        values = as_domain(f"variable {name}", values)
        if not values:
            raise InputError(f"variable {name}: its domain is empty")
        as_integer(max(-values.min, values.max))
        return values

    def _optimize(self, objective: Objective) -> None:
        self._admit((objective.terms, objective.coeffs), "objective")
        self.objective, self.objective_line = objective, None

    def _admit(self, parts: Sequence[object], place: str) -> None:
        if error := self._objection(parts):
            raise type(error)(f"{place}: {error}")

    def _objection(self, parts: Sequence[object]) -> InputError | None:
        """Object to the variables of another problem, and to nesting that later stages could not follow."""
        for variable in variables_in(parts):
            if not _is_among(variable, self.variables):
                return InputError(f"the variable {variable.name} belongs to another problem")
        depths: dict[int, int] = {}
        for each in operations_in(parts):
            depths[id(each)] = 1 + max([depths.get(id(arg), 0) for arg in each.args], default=0)
        if max(depths.values(), default=0) > MAX_DEPTH:
            return UnsupportedError(f"an expression is nested deeper than the limit of {MAX_DEPTH}")
        return None
