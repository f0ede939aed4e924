"""Checks of settings, with errors that name the setting."""

import math
import sys
import warnings
from numbers import Integral, Real

LARGEST_CUTOFF = 2**62
"""Cutoffs stay at or below this, so that the kernel can add one to a 64-bit counter."""


def require_integer(name: str, value: int, low: int = 1, high: int = LARGEST_CUTOFF) -> None:
    """Raise unless `value` is an integer in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < low:
        raise ValueError(f"{name} must be at least {low}, not {value}")
    if value > high:
        raise ValueError(f"{name} must be at most {high}, not {value}")


def whole_work(name: str, value: float, low: int = 0) -> int:
    """Return an amount of work as an integer. It may be written as a float, such as 2e9."""
    work = int(value) if isinstance(value, float) and value.is_integer() else value
    require_integer(name, work, low)  # type: ignore[arg-type]
    return int(work)


def require_number(
    name: str, value: float, low: float = 0, high: float = math.inf, *, above: bool = False
) -> None:
    """Raise unless `value` is a finite number in [low, high], or in (low, high] with `above`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not (math.isfinite(value) and low <= value <= high) or (above and value == low):
        interval = f"{'(' if above else '['}{low}, {high}{')' if high == math.inf else ']'}"
        raise ValueError(f"{name} must be in {interval}, not {value}")


def require_instance(name: str, part: object) -> None:
    """Raise if `part` is a class, whose parentheses were forgotten."""
    if isinstance(part, type):
        raise TypeError(f"{name} must be an instance: write {part.__name__}(), not {part.__name__}")


def require_part(name: str, part: object, method: str, example: str) -> None:
    """Raise unless `part` is an instance that has the method."""
    require_instance(name, part)
    if not callable(getattr(part, method, None)):
        raise TypeError(f"{name} must have a method {method}(), as {example} has, but is {part!r}")


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line of the user's code that led here."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in (
        "mabsolve",
        "dataclasses",
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def is_built_in(code: object) -> bool:
    """Tell whether a class or a function is mabsolve's own."""
    return str(getattr(code, "__module__", "")).partition(".")[0] == "mabsolve"


def require_overrides_run(part: object, methods: tuple[str, ...], advice: str, *running: object) -> None:
    """Raise if `part` has one of these methods of a running state, and nothing would call it."""
    if defined := [name for name in methods if callable(getattr(part, name, None))]:
        from mabsolve._support.overrides import never_called

        if idle := never_called(part, defined, running):
            kind = type(part).__name__
            raise TypeError(
                f"{kind}.{idle[0]}() would never run: a solve calls it on the object that {kind}.start()"
                f" returns. {advice}"
            )
