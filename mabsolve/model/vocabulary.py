"""The words that decompositions are written in. Local search has its own forms of some."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import TypeVar

from mabsolve.model.constraint import any_of
from mabsolve.model.logic import all_of, clamped, is_in, is_position, op
from mabsolve.model.quantity import list_cell
from mabsolve.model.relations import STAR, Regular, Table
from mabsolve.model.terms import Term, Terms

T = TypeVar("T")
Define = Callable[[Term, int], Term]
"""Returns a new variable that equals a term in range(size). It keeps a long chain from nesting."""


class Undecomposable(Exception):
    """This form of a constraint has no decomposition, or one that is too large."""


class Vocabulary:
    """The model's own operators. No term of it rules an assignment out, so each may be negated."""

    graded = False
    """Whether to add implied conditions, which tell how far a constraint is from holding."""

    def __init__(self, define: Define = lambda term, size: term) -> None:
        self.define = define

    def nested(self) -> "Vocabulary":
        """Return the words for a constraint whose truth is part of a larger condition."""
        return self

    def without_definitions(self) -> "Vocabulary":
        return type(self)()

    def quadratic(self, items: Sequence[T]) -> Sequence[T]:
        """Admit a list whose conditions grow with the square of its length."""
        return items

    def total(self, terms: Sequence[Term], coeffs: Sequence[Term] | None = None) -> Term:
        if coeffs is not None:
            terms = [op("mul", *pair) for pair in zip(terms, coeffs, strict=True)]
        return op("add", *terms) if len(terms) > 1 else terms[0] if terms else 0

    def count(self, terms: Terms, value: Term, sizes: Sequence[Term] | None = None) -> Term:
        """The number of terms that take the value, or the sum of their sizes."""
        return self.total([op("eq", term, value) for term in terms], sizes)

    def all_different(self, terms: Terms, excepted: tuple[int, ...]) -> Term:
        pairs = [(op("ne", *pair), pair[0]) for pair in combinations(terms, 2)]
        return all_of(
            op("or", differ, is_in(term, excepted)) if excepted else differ for differ, term in pairs
        )

    def in_table(self, terms: Terms, table: Table) -> Term:
        return any_of(
            [
                all_of(op("eq", term, cell) for term, cell in zip(terms, row, strict=True) if cell != STAR)
                for row in table.tolist()
            ]
        )

    def accepts(self, automaton: Regular) -> Term:
        """After each term, one condition for each state tells whether the word so far can reach it."""
        reached: dict[int, Term] = {automaton.start: 1}
        for term in automaton.terms:
            steps: dict[int, list[Term]] = {}
            for source, value, target in automaton.transitions:
                if source in reached:
                    steps.setdefault(target, []).append(all_of([reached[source], op("eq", term, value)]))
            reached = {state: self.define(any_of(ways), 2) for state, ways in steps.items()}
        return any_of([reached[state] for state in automaton.finals if state in reached])

    # Indexing. `in_range` has what `index` and `cell` leave unchecked.

    def in_range(self, index: Term, size: int) -> Iterable[Term]:
        return [is_position(index, size)]

    def index(self, index: Term, size: int) -> Term:
        return clamped(index, size)

    def cell(self, cells: Terms, index: Term) -> Term:
        return list_cell(cells, self.index(index, len(cells)))

    def position(self, index: Term, size: int) -> Term:
        """Stand for an index that a long chain is built on."""
        return self.define(clamped(index, size), size)
