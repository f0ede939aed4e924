"""Choosing among the arms that are awake."""

from collections.abc import Sequence
from itertools import compress


class AmongAwake:
    """A running policy that chooses only among `awake`, the arms that have something to do."""

    def __init__(self, arms: int) -> None:
        self.awake = list(range(arms))

    def observe_awake(self, awake: Sequence[bool]) -> None:
        self.awake = list(compress(range(len(awake)), awake))


def next_awake(chosen: int, awake: Sequence[bool]) -> int:
    """Return the arm that plays when a policy chooses this one: itself, or else the next that is awake."""
    while not awake[chosen]:
        chosen = (chosen + 1) % len(awake)
    return chosen
