"""The time limit and the signals of `mabsolve solve`."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, Self


class Interrupted(BaseException):
    """Reading was cut short."""


class Limits:
    """Turns Ctrl-C, SIGTERM and SIGXCPU into a request to stop, which search looks at when it is safe to."""

    def __init__(self, time_limit: float | None) -> None:
        self.started = monotonic()
        self.time_limit = time_limit
        self.requested = False
        self._abrupt = False
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        for name in ("SIGINT", "SIGTERM", "SIGXCPU", "SIGALRM"):
            if hasattr(signal, name):
                self._previous[getattr(signal, name)] = signal.signal(getattr(signal, name), self._handle)
        return self

    def __exit__(self, *exception: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _handle(self, number: int, frame: object) -> None:
        self.requested = True
        if self._abrupt:
            raise Interrupted

    def seconds_left(self) -> float | None:
        return None if self.time_limit is None else max(0.0, self.started + self.time_limit - monotonic())

    @contextmanager
    def abrupt(self) -> Iterator[None]:
        """Within this, a signal or the time limit raises Interrupted."""
        left = self.seconds_left()
        timed = left is not None and left < 1e8 and hasattr(signal, "setitimer")
        self._abrupt = True
        try:
            if self.requested or left == 0:
                raise Interrupted
            if timed and left:
                signal.setitimer(signal.ITIMER_REAL, left)
            yield
        finally:
            self._abrupt = False
            if timed:
                signal.setitimer(signal.ITIMER_REAL, 0)
