"""The time limit and the signals of `mabsolve solve`."""

import _thread
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from time import monotonic
from typing import Any, Self

_LONGEST_ALARM = 4e6
"""In seconds. Timers refuse longer delays, on Windows from 49 days."""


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
        for name in ("SIGINT", "SIGTERM", "SIGXCPU", "SIGALRM", "SIGBREAK"):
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
        self._abrupt = True
        try:
            if self.requested or left == 0:
                raise Interrupted
            with nullcontext() if left is None or left > _LONGEST_ALARM else _alarm(left):
                yield
        finally:
            self._abrupt = False


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """After this long, have a signal's handler called in the main thread."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    else:
        from threading import Timer

        timer = Timer(seconds, _interrupt)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _interrupt() -> None:
    _thread.interrupt_main(signal.SIGTERM)
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # No signal there ends a wait for standard input.
        with suppress(OSError):
            ctypes.windll.kernel32.CancelIoEx(ctypes.c_void_p(msvcrt.get_osfhandle(0)), None)
