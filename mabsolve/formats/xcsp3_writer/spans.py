"""Bounds on the value of an operation, from which a helper variable gets its domain."""

from collections.abc import Sequence

from mabsolve.model import limits
from mabsolve.model.spans import PREDICATES, Span, span_of

_UNBOUNDED = (-((limits.MAX_INTEGER + 1) ** 2), (limits.MAX_INTEGER + 1) ** 2)
"""Stands for bounds too large to follow, which repeated squaring would make fill the memory."""


def span(op: str, operands: Sequence[Span]) -> Span:
    return _UNBOUNDED if _UNBOUNDED in operands and op not in PREDICATES else _limited(*span_of(op, operands))


def _limited(low: int, high: int) -> Span:
    return (low, high) if _UNBOUNDED[0] < low and high < _UNBOUNDED[1] else _UNBOUNDED
