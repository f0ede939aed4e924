"""What ends a solve from outside: its deadline, and the caller's `stop`."""

from collections.abc import Callable
from time import monotonic

GRACE_SECONDS = 0.2
"""How long a check may go on past a limit, so that a solution found just before it is not lost."""


class Stopped(BaseException):
    """A limit was reached. It is no Exception, so that a user's heuristic does not swallow it."""


class Monitor:
    """The network holds it, so it refers to nothing that holds the network."""

    def __init__(self, deadline: float, stop: Callable[[], object] | None) -> None:
        self.deadline, self.stop = deadline, stop

    def poll(self, grace: float = 0.0) -> None:
        """Raise Stopped at a limit."""
        if monotonic() >= self.deadline + grace or (self.stop is not None and self.stop()):
            raise Stopped

    def for_check(self) -> Callable[[], None]:
        """Return the poll for the check of a solution, which begins now."""
        began = monotonic()

        def poll() -> None:
            if monotonic() >= began + GRACE_SECONDS:
                self.poll(GRACE_SECONDS)

        return poll
