"""Constraints that connect positions with values."""

from collections.abc import Sequence

from mabsolve.model.assignment import paced
from mabsolve.model.constraint import Condition, Constraint, record
from mabsolve.model.evaluation import evaluate, evaluate_all
from mabsolve.model.terms import Op, Term, Terms


def _ranked(positions: list[int], rank: str) -> list[int]:
    return positions[:1] if rank == "first" else positions[-1:] if rank == "last" else positions


@record
class Extremum(Constraint):
    """The largest value of the terms, or the smallest, meets the condition."""

    terms: Terms
    condition: Condition
    maximum: bool

    def _holds(self, values: Sequence[int]) -> bool:
        taken = evaluate_all(self.terms, values)
        return bool(taken) and self.condition.test(values)(max(taken) if self.maximum else min(taken))


@record
class ExtremumArg(Constraint):
    """A position of the largest value, or of the smallest unless `maximum`, meets the condition.

    Positions count from `start`. Among ties, `rank` says which: "any", the "first" or the "last".
    """

    terms: Terms
    condition: Condition
    maximum: bool
    rank: str = "any"
    start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        taken = evaluate_all(self.terms, values)
        extreme = max(taken, default=0) if self.maximum else min(taken, default=0)
        positions = [position for position, value in enumerate(taken, self.start) if value == extreme]
        return any(map(self.condition.test(values), _ranked(positions, self.rank)))


class _Lookup(Constraint):
    """Unless a term is an expression, which may divide by zero, only the chosen one need be evaluated."""

    __slots__ = ("_plain",)

    def _is_plain(self, *lists: Terms) -> bool:
        if not hasattr(self, "_plain"):
            self._plain = not any(Op in set(map(type, terms)) for terms in paced(lists))
        return self._plain


@record
class Element(_Lookup):
    """`index` is a position, counted from `start`, whose term meets the condition.

    `rank` says which: "any", the "first" or the "last". Without an index, some term meets it.
    """

    terms: Terms
    index: Term | None
    condition: Condition
    start: int = 0
    rank: str = "any"

    def _holds(self, values: Sequence[int]) -> bool:
        if self.index is not None and self.rank == "any" and self._is_plain(self.terms):
            chosen = evaluate(self.index, values) - self.start
            meets = self.condition.test(values)
            return 0 <= chosen < len(self.terms) and meets(evaluate(self.terms[chosen], values))
        taken, meets = evaluate_all(self.terms, values), self.condition.test(values)
        if self.index is None:
            return any(map(meets, taken))
        chosen = evaluate(self.index, values) - self.start
        if not 0 <= chosen < len(taken) or not meets(taken[chosen]):
            return False
        rivals = {"any": [], "first": taken[:chosen], "last": taken[chosen + 1 :]}[self.rank]
        return not any(map(meets, rivals))


@record
class ElementMatrix(_Lookup):
    """`rows[row][column]` exists and meets the condition.

    Rows count from `row_start`, and columns from `column_start`.
    """

    rows: tuple[Terms, ...]
    row: Term
    column: Term
    condition: Condition
    row_start: int = 0
    column_start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        rows: Sequence[Sequence[Term]] = self.rows
        if not self._is_plain(*self.rows):
            rows = [evaluate_all(terms, values) for terms in paced(self.rows)]
        i = evaluate(self.row, values) - self.row_start
        j = evaluate(self.column, values) - self.column_start
        meets = self.condition.test(values)
        return 0 <= i < len(rows) and 0 <= j < len(rows[i]) and meets(evaluate(rows[i][j], values))


@record
class Channel(Constraint):
    """first[i] = j implies second[j] = i, where j must be a position of `second`.

    On lists of one length the converse follows. The form on one list has `second is first`.

    The positions of the lists count from `first_start` and `second_start`.
    """

    first: Terms
    second: Terms
    first_start: int = 0
    second_start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        second = dict(enumerate(evaluate_all(self.second, values), self.second_start))
        return all(
            second.get(j) == i for i, j in enumerate(evaluate_all(self.first, values), self.first_start)
        )


@record
class ChannelValue(Constraint):
    """Exactly one term is 1, and `value` is its position, counted from `start`."""

    terms: Terms
    value: Term
    start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        ones = [i for i, taken in enumerate(evaluate_all(self.terms, values), self.start) if taken == 1]
        return ones == [evaluate(self.value, values)]


@record
class Circuit(Constraint):
    """The successors form one cycle of at least two nodes. A node that is its own successor is left out.

    `terms` holds the successor of each node, and nodes count from `start`. With `size`, the cycle has that
    many nodes.
    """

    terms: Terms
    size: Term | None = None
    start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        successors = [value - self.start for value in evaluate_all(self.terms, values)]
        visited = [node for node, successor in enumerate(successors) if successor != node]
        if not visited or sorted(successors) != list(range(len(successors))):
            return False
        length, node = 1, successors[visited[0]]
        while node != visited[0]:
            length, node = length + 1, successors[node]
        return length == len(visited) and (self.size is None or evaluate(self.size, values) == length)
