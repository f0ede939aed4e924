"""Conditions on terms that may all be constants, which Python's operators would decide themselves."""

from collections.abc import Iterable
from typing import Any

from mabsolve.model.terms import Op, Term, joined


def op(name: str, *args: Any) -> Op:
    return Op(name, args)


def all_of(conditions: Iterable[Term]) -> Term:
    kept = tuple(each for each in conditions if not (isinstance(each, int) and each == 1))
    return joined("and", kept) if len(kept) > 1 else kept[0] if kept else 1


def implies(premise: Term, consequence: Term) -> Term:
    if isinstance(premise, int):
        return consequence if premise else 1
    return premise.implies(consequence)


def is_in(term: Term, values: Iterable[Term]) -> Term:
    listed = tuple(values)
    return Op("in", (term, *listed)) if listed else 0


def is_position(index: Term, size: int) -> Term:
    return Op("and", (Op("ge", (index, 0)), Op("lt", (index, size))))


def clamped(index: Term, size: int) -> Term:
    """Return the nearest position, for an `element` that must not rule the others out."""
    return Op("max", (0, Op("min", (index, size - 1))))
