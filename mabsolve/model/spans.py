"""Interval arithmetic on the operators. A bound is an integer, or infinite where the caller's are."""

from collections.abc import Sequence
from math import inf
from typing import Any

Span = tuple[int, int]

PREDICATES = frozenset(
    ["lt", "le", "ge", "gt", "eq", "ne", "not", "and", "or", "xor", "iff", "imp", "in", "notin"]
)
_LARGEST_EXPONENT = 127
"""With this one, any base but 0, 1 and -1 already gives more than a caller follows."""


def span_of(op: str, operands: Sequence[tuple[Any, Any]]) -> tuple[Any, Any]:
    """Bound an operation or a quantity, given the bounds of its operands."""
    if op in PREDICATES:
        return 0, 1
    lows, highs = zip(*operands, strict=True)
    low, high = operands[0]
    reach = max(-low, high)
    match op:
        case "neg":
            return -high, -low
        case "abs":
            return max(0, low, -high), reach
        case "sqr":
            return max(0, low, -high) ** 2, reach**2
        case "add":
            return sum(lows), sum(highs)
        case "sub":
            return low - highs[1], high - lows[1]
        case "dist":
            return span_of("abs", [span_of("sub", operands)])
        case "mul":
            for factor in operands[1:]:
                corners = [a * b if a and b else 0 for a in (low, high) for b in factor]
                low, high = min(corners), max(corners)
            return low, high
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "if":
            return min(lows[1:]), max(highs[1:])
        case "element" | "matrix":
            first_cell = 1 if op == "element" else 3
            return min(lows[first_cell:]), max(highs[first_cell:])
        case "nValues" | "argmin" | "argmax":
            return 0, len(operands) - 1
        case "div":
            return _quotient(*operands)
        case "mod":
            reach = max(-lows[1], highs[1], 1) - 1
            return max(min(low, 0), -reach), min(max(high, 0), reach)
    return _power(*operands)


def _quotient(dividend: Span, divisor: Span) -> Span:
    least = max(divisor[0], -divisor[1], 1)
    low, high = (end if abs(end) == inf else abs(end) // least * (-1 if end < 0 else 1) for end in dividend)
    if divisor[0] == divisor[1] > 0:
        return low, high
    reach = max(-low, high)
    return (min(low, 0), max(high, 0)) if divisor[0] >= 0 else (-reach, reach)


def _power(base: Span, exponent: Span) -> Span:
    most = max(-base[0], base[1], 1) ** min(max(exponent[1], 0), _LARGEST_EXPONENT)
    is_even = exponent[0] == exponent[1] and exponent[0] % 2 == 0
    return 0 if base[0] >= 0 or is_even else -most, most
