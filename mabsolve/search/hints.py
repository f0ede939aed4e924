"""Starting solutions: reading one, and following it in a first run."""

import operator
from collections.abc import Mapping
from contextlib import suppress
from numbers import Number
from typing import Any, cast

from mabsolve.heuristics import Selector
from mabsolve.heuristics.machinery.wrapper import WrapperSelector
from mabsolve.model import InputError, Problem, Var


def whole_number(value: Any) -> int:
    """Return the value as an int. A whole float will do, since data tables and linear solvers give those."""
    with suppress(TypeError, ValueError, ArithmeticError):
        plain = value.item() if hasattr(value, "item") else value
        if not isinstance(plain, Number):
            return operator.index(plain)
        if int(real := cast(float, plain)) == real:
            return int(real)
    raise TypeError(f"expected an integer, got the {type(value).__name__} {value!r}")


def hinted_values(problem: Problem, hint: Any) -> dict[int, int]:
    """Return the values by variable number, without those that lie outside their domains."""
    if not isinstance(hint, Mapping):
        raise TypeError(f"hint must be a dict from variables or their names to values, not {hint!r}")
    by_name = {variable.name: variable for variable in problem.variables}
    values = {}
    for key, value in hint.items():
        variable = by_name.get(key.name if isinstance(key, Var) else key)
        if variable is None and key in getattr(problem, "aliases", ()):
            continue  # A solution of a FlatZinc file also names outputs that are not variables.
        if variable is None:
            raise InputError(f"hint: the problem has no variable {key!r}")
        if variable.index in problem.symbolic and isinstance(value, str):
            number = problem.symbols.index(value) if value in problem.symbols else -1
        else:
            try:
                number = whole_number(value)
            except TypeError:
                raise TypeError(
                    f"hint: the value of {variable.name} must be an integer, not {value!r}"
                ) from None
        if number in variable.domain:
            values[variable.index] = number
    return values


class HintedFirst(WrapperSelector):
    """Branches once on each hinted variable that still has its value, which solution saving then tries."""

    def __init__(self, inner: Selector, values: dict[int, int]) -> None:
        super().__init__(inner)
        self.others = inner
        self.waiting: list[tuple[int, int]] = [
            (x, value) for x, value in reversed(values.items()) if x != inner.context.objective
        ]
        self.bind(inner.context)

    def select(self) -> int:
        while self.waiting:
            x, value = self.waiting[-1]
            if self.context.can_select(x) and self.context.contains(x, value):
                return x
            self.waiting.pop()
        return self.others.select()
