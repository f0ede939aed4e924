"""Finding the variables that a condition defines. The graph computes those, so no move changes them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from mabsolve.engines.local.conditions import total
from mabsolve.model import Op, Term, Var
from mabsolve.model.logic import op
from mabsolve.model.relations import STAR, Table
from mabsolve.model.terms import variables_in

LARGEST_GRID = 1 << 17
"""The most cells of a table that is written out as a grid, to be looked up directly."""


class Definition(NamedTuple):
    variable: Var
    term: Term
    condition: Term
    sources: set[int]


def _is_flag(term: Term) -> bool:
    return isinstance(term, Var) and term.domain.min >= 0 and term.domain.max <= 1


def _solved_sum(coeffs: tuple[int, ...], terms: tuple[Term, ...], number: int) -> Iterator[tuple[Term, Term]]:
    """Solve the sum for a variable of coefficient ±1 that is the widest, or the only one of its sign."""
    widths = [term.domain.size if isinstance(term, Var) else 0 for term in terms]
    for i in [i for i, coeff in enumerate(coeffs) if abs(coeff) == 1 and widths[i] > 2][::-1][:2]:
        sign, others = coeffs[i], coeffs[:i] + coeffs[i + 1 :]
        if widths[i] > max(widths[:i] + widths[i + 1 :], default=0) or all(
            sign * coeff < 0 for coeff in others
        ):
            yield (
                terms[i],
                total((*terms[:i], *terms[i + 1 :], number), (*(-sign * coeff for coeff in others), sign)),
            )


class Definitions:
    def __init__(self, is_open: Callable[[int], bool]) -> None:
        self.is_open = is_open
        self.found: dict[int, Definition] = {}
        self.functions: dict[int, bool] = {}
        """By the id of a table: whether its last column is a function of the others."""

    def _is_function(self, table: Table, terms: tuple[Term, ...]) -> bool:
        sizes = [term.domain.size if isinstance(term, Var) else LARGEST_GRID + 1 for term in terms[:-1]]
        if not (sizes and 0 < len(table) <= np.prod(sizes, dtype=float) <= LARGEST_GRID):
            return False
        if id(table) not in self.functions:
            self.functions[id(table)] = table.min() != STAR and len(np.unique(table[:, :-1], axis=0)) == len(
                table
            )
        return self.functions[id(table)]

    def _candidates(self, condition: Op) -> Iterator[tuple[Term, Term]]:
        match condition.op, condition.args:
            case "rows", (table, terms) if self._is_function(table, terms):  # type: ignore[arg-type]
                if isinstance(last := terms[-1], Var) and all(term.index < last.index for term in terms[:-1]):  # type: ignore
                    yield last, op("function", table, terms[:-1])  # type: ignore[index]
            case "eq", (Op(op="sum") as left, int(number)):
                yield from _solved_sum(*left.args, number)  # type: ignore[arg-type, call-arg]
            case "eq", (Var() as first, Var() as second):
                yield (first, second) if first.index > second.index else (second, first)
            case "eq", (first, second):
                yield from ((first, second), (second, first))
            case "iff", (first, second):
                yield from (
                    (flag, op("ne", test, 0))
                    for flag, test in ((second, first), (first, second))
                    if _is_flag(flag)
                )

    def take(self, condition: Term) -> bool:
        """Return whether the condition became a definition."""
        for variable, term in self._candidates(condition) if isinstance(condition, Op) else ():
            if (
                isinstance(variable, Var)
                and variable.index not in self.found
                and self.is_open(variable.index)
            ):
                sources = {source.index for source in variables_in([term])}
                if variable.index not in sources:
                    self.found[variable.index] = Definition(variable, term, condition, sources)
                    return True
        return False

    def ordered(self) -> Iterator[tuple[Definition, bool]]:
        """Yield each definition after those that it reads, with False if it is dropped to break a cycle."""
        waiting = {x: len(definition.sources & self.found.keys()) for x, definition in self.found.items()}
        readers: dict[int, list[int]] = {x: [] for x in self.found}
        for x, definition in self.found.items():
            for source in definition.sources & self.found.keys():
                readers[source].append(x)
        ready, earliest = [x for x, count in waiting.items() if not count], iter(sorted(waiting))
        while waiting:
            x = ready.pop() if ready else next(x for x in earliest if x in waiting)
            yield self.found[x], waiting.pop(x) == 0
            for reader in readers[x]:
                if reader in waiting:
                    waiting[reader] -= 1
                    if not waiting[reader]:
                        ready.append(reader)
