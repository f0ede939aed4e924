"""From what a user writes in Python to the constraints and objectives of a problem."""

from collections.abc import Iterable, Iterator

import numpy as np

from mabsolve.model.constraint import Constraint
from mabsolve.model.errors import InputError
from mabsolve.model.objective import Objective
from mabsolve.model.relations import Intension
from mabsolve.model.terms import Op, Term, Var, as_term


def as_constraints(items: Iterable[object]) -> Iterator[Constraint]:
    """Flatten nested collections of constraints and conditions."""
    for item in items:
        if isinstance(item, Constraint):
            yield item
        elif isinstance(item, Var | Op):
            yield Intension(item)
        elif isinstance(item, bool | np.bool_):
            raise TypeError(
                f"expected a constraint, got {item}: Python has decided this comparison itself, as it does"
                " when neither side is a variable or an expression"
            )
        elif isinstance(item, Iterable) and not isinstance(item, str):
            yield from as_constraints(item)
        else:
            raise TypeError(f"expected a constraint, got the {type(item).__name__} {item!r}")


def as_objective(terms: Iterable[Term], *, minimize: bool) -> Objective:
    """Return the objective for one expression, or the lexicographic one for several."""
    checked = tuple(map(as_term, terms))
    if not checked:
        raise InputError("objective: there is nothing to optimise")
    return Objective(minimize, "lex" if len(checked) > 1 else "sum", checked, (1,) * len(checked))
