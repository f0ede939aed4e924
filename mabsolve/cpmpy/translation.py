"""From CPMpy's expressions to terms and constraints.

In CPMpy, a zero divisor or an index out of range makes the nearest condition around it false. In mabsolve it
rules the assignment out. So a number comes with *guards*, the conditions under which it is defined, and the
nearest condition takes them in. Unless they must hold anyway, the operand at fault gets a harmless value.
"""

from copy import copy
from numbers import Number
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression, Operator
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.expressions.utils import get_bounds
from cpmpy.expressions.variables import _NumVarImpl, cpm_array
from cpmpy.transformations.normalize import toplevel_list

from mabsolve.cpmpy.meanings import COMPARISONS, GLOBALS, OPERATIONS, Statement
from mabsolve.cpmpy.variables import Variables
from mabsolve.model import Condition, Constraint, Count, Implication, Op, Term
from mabsolve.model.constraint import any_of
from mabsolve.model.decomposition import as_condition
from mabsolve.model.logic import all_of, clamped, is_position
from mabsolve.model.modelling import if_then_else
from mabsolve.model.recognition import as_constraints
from mabsolve.model.terms import as_integer
from mabsolve.model.vocabulary import Vocabulary

Guards = dict[Term, None]
"""An ordered set."""

_MIRROR = str.maketrans("<>", "><")


class Translation:
    """Of expressions that enter the problem together. `statements` must enter with them."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.statements: list[Constraint | Op] = []
        self._done: dict[tuple[int, bool], tuple[Term, Guards, object]] = {}
        """An entry keeps its expression alive, so that no other gets that identity."""

    def require(self, constraints: Any) -> None:
        for constraint in toplevel_list(constraints):
            guards: Guards = {}
            self._state(*self._required(constraint, guards), *guards)

    def term(self, expression: Any, guards: Guards, *, required: bool) -> Term:
        """Translate one expression, and add its guards to `guards`. If `required`, they will hold."""
        if isinstance(expression, _NumVarImpl):
            return self.variables.term(expression, introduced=True)
        if isinstance(expression, BoolVal):
            return int(expression)
        if not isinstance(expression, Expression):
            is_whole = isinstance(expression, float | np.floating) and float(expression).is_integer()
            return as_integer(int(expression) if is_whole else expression)
        is_condition = expression.is_bool()
        key = id(expression), required and not is_condition
        if key not in self._done:
            own: Guards = {}
            parts = [self._condition(part) for part in self._parts(expression, own, key[1])]
            self._done[key] = (
                (all_of([*own, *parts]), {}, expression) if is_condition else (parts[0], own, expression)
            )
        term, own, _ = self._done[key]
        guards.update(own)
        return term

    def _required(self, constraint: Any, guards: Guards) -> list[Statement]:
        if isinstance(constraint, _NumVarImpl | BoolVal):
            return [self.term(constraint, guards, required=True)]
        if isinstance(constraint, GlobalConstraint) and not _is_known(constraint):
            self.require(self._decomposed(constraint, guards))
            return []
        if isinstance(constraint, Operator) and (conditional := self._conditional(constraint)):
            return conditional
        if isinstance(constraint, Comparison):
            op, (left, right) = constraint.name, constraint.args
            for counter, relation, other in (left, op, right), (right, op.translate(_MIRROR), left):
                if _is_known(counter) and counter.name in ("count", "among"):
                    terms, values, limit = self._argument([*counter.args, other], guards, True)
                    values = values if counter.name == "among" else [values]
                    return [Count(tuple(terms), tuple(values), Condition(COMPARISONS[relation], limit))]
        return self._parts(constraint, guards, True)

    def _conditional(self, constraint: Any) -> list[Statement]:
        """Return `b -> global` or `~b | global` so that the global keeps its propagator, and else nothing."""
        if constraint.name == "->":
            condition, consequence = constraint.args
            excuses = None
        elif constraint.name == "or" and len(found := list(filter(_is_global, constraint.args))) == 1:
            consequence, excuses = found[0], [each for each in constraint.args if each is not found[0]]
        else:
            return []
        consequences = toplevel_list(consequence)
        if not any(map(_is_global, consequences)):
            return []
        if excuses is None:
            test = self.term(condition, {}, required=False)
        else:
            test = Op("not", (any_of([self.term(each, {}, required=False) for each in excuses]),))
        statements: list[Statement] = []
        for each in consequences:
            guards: Guards = {}
            parts = (
                self._parts(each, guards, False)
                if _is_global(each)
                else [self.term(each, guards, required=False)]
            )
            statements += [*parts, *guards]
        return [Implication(test, tuple(as_constraints(map(as_constraint, statements))))]

    def _parts(self, expression: Any, guards: Guards, required: bool) -> list[Statement]:
        """Return the statements that make up a condition, or the one term of a number."""
        if not _is_known(expression):
            decomposition = self._decomposed(expression, guards)
            parts = toplevel_list(decomposition) if expression.is_bool() else [decomposition]
            return [self.term(part, guards, required=False) for part in parts]
        name = expression.name
        args = self._argument(
            _xor_operands(expression) if name == "xor" else expression.args, guards, required
        )
        if name in GLOBALS:
            return GLOBALS[name](expression, *args)
        if name in ("div", "mod"):
            args[1] = self._divisor(expression.args[1], guards, required)
        elif name in ("element", "nd_element"):
            cells, *indexes = expression.args
            sizes = cells.shape if name == "nd_element" else [len(cells)]
            args[1:] = [self._index(*each, guards, required) for each in zip(indexes, sizes, strict=True)]
        return [OPERATIONS[name](*args)]

    def _argument(self, argument: Any, guards: Guards, required: bool) -> Any:
        if isinstance(argument, Expression | Number | np.bool_):
            return self.term(argument, guards, required=required)
        if isinstance(argument, np.ndarray):
            listed = argument.tolist()
            return listed if argument.dtype.kind == "i" else self._argument(listed, guards, required)
        if isinstance(argument, list | tuple | range):
            return [self._argument(item, guards, required) for item in argument]
        return argument

    def _operand(self, expression: Any, required: bool) -> tuple[Term, float, float]:
        """Return a term with its bounds. CPMpy's say nothing of where it is undefined."""
        guards: Guards = {}
        term = self.term(expression, guards, required=required)
        low, high = (-np.inf, np.inf) if guards else get_bounds(expression)
        return term, low, high

    def _divisor(self, expression: Any, guards: Guards, required: bool) -> Term:
        divisor, low, high = self._operand(expression, required)
        if not low <= 0 <= high:
            return divisor
        is_defined = Op("ne", (divisor, 0))
        guards[is_defined] = None
        return divisor if required else if_then_else(is_defined, divisor, 1)

    def _index(self, expression: Any, size: int, guards: Guards, required: bool) -> Term:
        index, low, high = self._operand(expression, required)
        if low >= 0 and high < size:
            return index
        guards[is_position(index, size)] = None
        return index if required else clamped(index, size)

    def _decomposed(self, expression: Any, guards: Guards) -> Any:
        """Return CPMpy's decomposition, and require the constraints that define its variables."""
        if not isinstance(expression, GlobalConstraint | GlobalFunction):
            raise NotSupportedError(f"mabsolve does not take a {type(expression).__name__}: {expression}")
        own: Guards = {}
        args = self._total(expression.args, own)
        if own:
            expression = copy(expression)
            expression.update_args(args)
            guards.update(own)
        decomposition, definitions = expression.decompose()
        self.require(definitions)
        return decomposition

    def _total(self, argument: Any, guards: Guards) -> Any:
        """Put a variable in place of each number that may be undefined, since definitions hold everywhere."""
        if isinstance(argument, np.ndarray) and argument.dtype == object:
            return cpm_array(self._total(argument.tolist(), guards))
        if isinstance(argument, list | tuple):
            return [self._total(item, guards) for item in argument]
        if not isinstance(argument, Expression):
            return argument
        own: Guards = {}
        term = self.term(argument, own, required=False)
        if not own:
            return argument
        guards.update(own)
        try:
            low, high = map(int, argument.get_bounds())
        except ZeroDivisionError:  # It is defined nowhere.
            low = high = 0
        variable = self.variables.fresh(low, high)
        self._state(if_then_else(all_of(own), term, low) == self.variables.term(variable))
        return variable

    def _condition(self, part: Statement) -> Term:
        """CPMpy's own decompositions of the globals that we know are not used, as some differ from `value()`.

        They do on a negative constant in `Inverse`, and on a value listed twice in `GlobalCardinalityCount`.
        """
        return as_condition(part, Vocabulary(self._define)) if isinstance(part, Constraint) else part

    def _define(self, term: Term, size: int) -> Term:
        variable = self.variables.term(self.variables.fresh(0, size - 1))
        self._state(Op("eq", (term, variable)))
        return variable

    def _state(self, *statements: Statement) -> None:
        self.statements += [as_constraint(statement) for statement in statements]


def as_constraint(statement: Statement) -> Constraint | Op:
    """`Problem.add` takes no constant."""
    return statement if isinstance(statement, Constraint | Op) else Op("ne", (statement, 0))


def _xor_operands(xor: Any) -> list[Any]:
    """CPMpy flattens a chain of & or |, but nests one of ^."""
    operands, pending = [], [xor]
    while pending:
        each = pending.pop()
        if _is_known(each) and each.name == "xor":
            pending += reversed(each.args)
        else:
            operands.append(each)
    return operands


def _is_known(expression: object) -> bool:
    """A user's own global may have the name or the base class of one of CPMpy's, and another meaning."""
    if isinstance(expression, GlobalConstraint | GlobalFunction):
        is_stock = type(expression).__module__.startswith("cpmpy.expressions.")
        return is_stock and (expression.name in GLOBALS or expression.name in OPERATIONS)
    return isinstance(expression, Comparison | Operator)


def _is_global(expression: Any) -> bool:
    """Whether one of our global constraints states it."""
    return _is_known(expression) and expression.name in GLOBALS
