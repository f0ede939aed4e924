"""What the compiled selectors hand to Python."""

from typing import NamedTuple


class Pruning(NamedTuple):
    """One reduction of one domain. A reduction that empties a domain removes all the values it had left."""

    variable: int
    removed: int
    """How many values."""
    constraint: int
    """-1 for a decision, a nogood or the objective bound."""
    trigger: int
    """The variable whose change woke the constraint, or -1."""
    turn: int
    """Equal for the prunings that one exit of the trigger from the queue caused."""


def describe(selector: object) -> str:
    """Write a user's selector as a call with its attributes as keywords."""
    settings = ", ".join(f"{name}={value!r}" for name, value in getattr(selector, "__dict__", {}).items())
    return f"{type(selector).__name__}({settings})"
