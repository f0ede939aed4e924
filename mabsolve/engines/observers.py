"""How code outside clause learning hears of its steps."""

Atom = tuple[int, int, int]
"""A variable, a relation and a value."""


class ClauseObserver:
    """Override the events that you need. Only what is asked for here costs time."""

    longest = 0
    """The most atoms of a clause that it is told of."""
    wants_reasons = False

    def on_clause(self, clause: list[Atom]) -> None:
        """A clause was learnt: one of these atoms holds in every solution that is still wanted."""

    def on_reason(self, reason: list[Atom], effect: Atom | None) -> None:
        """These atoms imply the effect. Without one, they cannot all hold."""
