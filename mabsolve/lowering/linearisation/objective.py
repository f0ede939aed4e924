"""The objective as one long sum, in place of the partial sums that define its variable."""

from collections import Counter

from mabsolve.lowering.builder import Builder, Post
from mabsolve.lowering.expressions.primitives import linear_propagator
from mabsolve.propagation.propagators.arithmetic import Difference
from mabsolve.propagation.propagators.comparisons import Equal


def _equation(post: Post) -> tuple[list[int], int] | None:
    """Return the coefficients and the sum of a post that is a linear equation."""
    factory, _, arguments = post
    if factory is linear_propagator and arguments[1] == arguments[2]:
        return arguments[0], arguments[1]
    if factory is Difference and not arguments[1]:
        return [1, -1, -1], -arguments[0]
    return ([1, -1], arguments[0]) if factory is Equal else None


def flattened(builder: Builder, objective: int) -> tuple[dict[int, int], int, set[int]]:
    """Return the objective's coefficients by variable, its constant, and the positions of the posts used.

    A variable is replaced if all that constrains it is one equation, in which its coefficient is 1 or −1.
    """
    uses = Counter(x for _, scope, _ in builder.posted for x in scope)
    equations: dict[int, list[int]] = {}
    for position, post in enumerate(builder.posted):
        for x in post[1] if _equation(post) else ():
            equations.setdefault(x, []).append(position)
    terms, constant, used, pending = {objective: 1}, 0, set[int](), [objective]
    while pending:
        x = pending.pop()
        left = [position for position in equations.get(x, ()) if position not in used]
        if uses[x] != 1 or len(left) != 1 or not terms.get(x):
            continue
        post = builder.posted[left[0]]
        coeffs, total = _equation(post) or ([], 0)
        sign = coeffs[list(post[1]).index(x)]
        others = [(-sign * coeff, y) for coeff, y in zip(coeffs, post[1], strict=True) if y != x]
        if abs(sign) != 1 or not (x == objective or _has_room(builder, x, others, sign * total)):
            continue
        used.add(left[0])
        weight = terms.pop(x)
        constant += weight * sign * total
        for coeff, y in others:
            terms[y] = terms.get(y, 0) + weight * coeff
            uses[y] -= 1
            pending.append(y)
    return terms, constant, used


def _has_room(builder: Builder, x: int, terms: list[tuple[int, int]], constant: int) -> bool:
    """Whether the bounds of x admit every value of the sum, so that nothing is lost with its row."""
    least = constant + sum(coeff * (builder.low(y) if coeff > 0 else builder.high(y)) for coeff, y in terms)
    most = constant + sum(coeff * (builder.high(y) if coeff > 0 else builder.low(y)) for coeff, y in terms)
    return builder.low(x) <= least and most <= builder.high(x)
