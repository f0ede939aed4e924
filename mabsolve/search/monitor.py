"""The clock of a solve, and what ends it from outside: its deadline, and the caller's `stop`."""

import math
from collections.abc import Callable
from time import monotonic

GRACE_SECONDS = 0.2
"""How long a check may go on past a limit, so that a solution found just before it is not lost."""


class Stopped(BaseException):
    """A limit was reached. It is no Exception, so that a user's heuristic does not swallow it."""


class Monitor:
    """Raises Stopped at a limit. The network holds it, so it must hold nothing that holds the network."""

    def __init__(
        self, time_limit: float | None, stop: Callable[[], object] | None, started: float | None = None
    ) -> None:
        self.reset(time_limit, stop, started)

    def reset(
        self, time_limit: float | None, stop: Callable[[], object] | None, started: float | None
    ) -> None:
        self.started = monotonic() if started is None else started
        self.deadline = math.inf if time_limit is None else self.started + time_limit
        self.stop = stop

    def elapsed(self) -> float:
        return monotonic() - self.started

    def seconds_left(self) -> float:
        return max(self.deadline - monotonic(), 0.0)

    def disregard(self, seconds: float) -> None:
        """Leave these seconds out of the elapsed time, and postpone the deadline by as much."""
        self.started += seconds
        self.deadline += seconds

    def expire(self) -> None:
        self.deadline = -math.inf

    def lift_limits(self) -> None:
        self.stop, self.deadline = None, math.inf

    def poll(self, grace: float = 0.0) -> None:
        """Raise Stopped at a limit."""
        if monotonic() >= self.deadline + grace or (self.stop is not None and self.stop()):
            raise Stopped

    def for_check(self) -> Callable[[], None]:
        """Return a `poll` for a check of a solution that begins now. It allows GRACE_SECONDS past a limit."""
        began = monotonic()

        def poll() -> None:
            if monotonic() >= began + GRACE_SECONDS:
                self.poll(GRACE_SECONDS)

        return poll
