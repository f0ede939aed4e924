"""Constraints given by an expression, a table or an automaton."""

import weakref
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from mabsolve.model.assignment import count_steps, paced, poll
from mabsolve.model.constraint import Constraint, record
from mabsolve.model.domain import Domain
from mabsolve.model.evaluation import evaluate, evaluate_all
from mabsolve.model.terms import Term, Terms, substitute

STAR = -(2**63)
"""In a table, the cell that matches any value."""

Table: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
Transitions: TypeAlias = tuple[tuple[int, int, int], ...]
"""(source, value, target) triples. States are numbered from 0."""

_Successors: TypeAlias = dict[tuple[int, int], list[int]]

_FEW_STATES = 8
_ROWS_PER_POLL = 2**16
_MAX_HASHED_CELLS = 10_000
_COLUMN_STEPS, _CELLS_TO_A_STEP = 100, 16
"""The effort of scanning one column of a table."""
_hashed_tables: dict[int, frozenset[tuple[int, ...]] | None] = {}
"""By the id of each living table that has been looked at: its rows, if they are worth hashing."""


def _has_row(table: Table, row: list[int]) -> bool:
    key = id(table)
    if key not in _hashed_tables:
        worth_hashing = table.size <= _MAX_HASHED_CELLS and not (table == STAR).any()
        _hashed_tables[key] = frozenset(zip(*table.T.tolist(), strict=True)) if worth_hashing else None
        weakref.finalize(table, _hashed_tables.pop, key, None).atexit = False
    rows = _hashed_tables[key]
    if rows:
        return tuple(row) in rows
    starts = range(0, len(table), _ROWS_PER_POLL)
    return any(_scan(table[start : start + _ROWS_PER_POLL], row) for start in starts)


def _scan(table: Table, row: list[int]) -> bool:
    matching: Any = slice(None)
    for position, value in enumerate(row):
        poll()
        column = table[matching, position]
        count_steps(_COLUMN_STEPS + len(column) // _CELLS_TO_A_STEP)
        kept = ((column == value) | (column == STAR)).nonzero()[0]
        if not len(kept):
            return False
        matching = matching[kept] if position else kept
    return True


@record
class Intension(Constraint):
    """An expression is not zero. The rows of a group share one template, whose `Param`s stand for `args`."""

    template: Term
    args: Terms = ()

    @property
    def expression(self) -> Term:
        """The template, with its arguments in place."""
        return substitute(self.template, self.args) if self.args else self.template

    def _holds(self, values: Sequence[int]) -> bool:
        return evaluate(self.template, values, evaluate_all(self.args, values) if self.args else ()) != 0


@record
class Extension(Constraint):
    """The terms match a row of the table, or none if `supports` is false. The table must not change."""

    terms: Terms
    table: Table
    supports: bool = True

    def _holds(self, values: Sequence[int]) -> bool:
        return _has_row(self.table, evaluate_all(self.terms, values)) == self.supports


@record
class InDomain(Constraint):
    """A term takes a value of a domain."""

    term: Term
    domain: Domain

    def _holds(self, values: Sequence[int]) -> bool:
        return evaluate(self.term, values) in self.domain


@record
class Instantiation(Constraint):
    """Each term takes its value."""

    terms: Terms
    values: tuple[int, ...]

    def _holds(self, values: Sequence[int]) -> bool:
        return evaluate_all(self.terms, values) == list(self.values)


@record
class Clause(Constraint):
    """A positive term is not zero, or a negative one is."""

    positive: Terms
    negative: Terms

    def _holds(self, values: Sequence[int]) -> bool:
        positive, negative = evaluate_all(self.positive, values), evaluate_all(self.negative, values)
        return any(positive) or not all(negative)


class _Shared:
    """Transitions as a key that is quick to look up when the rows of a group share them."""

    def __init__(self, transitions: Transitions) -> None:
        self.transitions = transitions

    def __hash__(self) -> int:
        return len(self.transitions)

    def __eq__(self, other: Any) -> bool:
        return self.transitions is other.transitions or self.transitions == other.transitions


@lru_cache(maxsize=4)
def _successors(shared: _Shared) -> _Successors:
    successors: _Successors = {}
    for source, value, target in paced(shared.transitions):
        successors.setdefault((source, value), []).append(target)
    return successors


class _Automaton(Constraint):
    """Keeps its transitions indexed from the first check on."""

    __slots__ = ("_index",)

    def _reached(self, transitions: Transitions, start: int, word: list[int]) -> set[int]:
        if not hasattr(self, "_index"):
            self._index = _successors(_Shared(transitions))
        states = {start}
        for value in paced(word):
            if len(states) > _FEW_STATES:
                poll()
            states = {target for state in states for target in self._index.get((state, value), ())}
        return states


@record
class Regular(_Automaton):
    """The terms spell a word that the automaton, deterministic or not, accepts."""

    terms: Terms
    transitions: Transitions
    start: int
    finals: tuple[int, ...]

    def _holds(self, values: Sequence[int]) -> bool:
        word = evaluate_all(self.terms, values)
        return not self._reached(self.transitions, self.start, word).isdisjoint(self.finals)


@record
class Mdd(_Automaton):
    """The terms spell a path from the root of a decision diagram to its terminal."""

    terms: Terms
    transitions: Transitions
    root: int
    terminal: int

    def _holds(self, values: Sequence[int]) -> bool:
        return self.terminal in self._reached(self.transitions, self.root, evaluate_all(self.terms, values))
