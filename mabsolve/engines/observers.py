"""Observers of clause learning, which are told of its learnt clauses and its reasons."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mabsolve.lowering.linearisation.formulation import Column

Atom = tuple[int, int, int]
"""A variable, a relation and a value."""


class ClauseObserver:
    """Override the events that you need, and set the two attributes. Unwanted events cost no time."""

    longest = 0
    """`on_clause` is called for the clauses of at most this many atoms."""
    wants_reasons = False
    """Whether `on_reason` is called."""

    def on_clause(self, clause: list[Atom]) -> None:
        """A clause was learnt: one of these atoms holds in every solution that is still wanted."""

    def on_reason(self, reason: list[Atom], effect: Atom | None) -> None:
        """These atoms imply the effect. Without one, they cannot all hold."""

    def on_row(self, terms: list[tuple[int, "Column"]], low: int | None, high: int | None) -> None:
        """The linear relaxation gained this row or cut. It is told with the reasons."""
