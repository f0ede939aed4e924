"""The assignment that is being checked: what is known of it, and whom to ask whether to go on.

`holds` takes nothing but values, so this reaches it through a context variable.
"""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from itertools import chain
from typing import Any, TypeVar

T = TypeVar("T")

STRIDE = 256
"""How many cheap steps are made between two polls."""


class Assignment:
    """Within `with`, the values must not change."""

    __slots__ = ("_token", "known", "monitor", "steps", "values")

    def __init__(self, values: Sequence[int], monitor: Callable[[], object] | None = None) -> None:
        self.values = values
        self.monitor = monitor
        self.known: dict[object, tuple[Sequence[int], int]] = {}
        """For each costly expression, the arguments of its template and its value under them."""
        self.steps = 0
        """A measure of the effort so far. A step is about the reading of one variable's value."""

    def __enter__(self) -> None:
        self._token = current.set(self)

    def __exit__(self, *exception: Any) -> None:
        current.reset(self._token)


current: ContextVar[Assignment | None] = ContextVar("assignment", default=None)


def poll() -> None:
    """Give the monitor, if there is one, the chance to end the check with an exception."""
    assignment = current.get()
    if assignment is not None and assignment.monitor is not None:
        assignment.monitor()


def count_steps(steps: int) -> None:
    assignment = current.get()
    if assignment is not None:
        assignment.steps += steps


def paced(items: Sequence[T], stride: int = STRIDE) -> Iterable[T]:
    """Iterate, with a poll before each `stride` items if there are more than that."""
    if len(items) <= stride:
        return items

    def batch(start: int) -> Sequence[T]:
        poll()
        return items[start : start + stride]

    return chain.from_iterable(map(batch, range(0, len(items), stride)))
