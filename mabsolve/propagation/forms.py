"""Linear forms, in which propagators describe their constraints."""

Form = tuple[list[tuple[int, int]], int]
"""A sum of (coefficient, variable) terms, and the number that it is compared with."""


def precedes(x: int, gap: int, y: int) -> Form:
    """Return the form of x + gap <= y, or of x + gap = y."""
    return [(1, x), (-1, y)], -gap


def one_of(x: int, ys: list[int]) -> list[list[Form]]:
    """Return the limits on an x that equals one of the ys."""
    return [[precedes(x, 0, y) for y in ys], [precedes(y, 0, x) for y in ys]]
