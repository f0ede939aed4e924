"""Symbolic values are numbered, so any use that would see their numbers must be refused."""

from typing import Any, cast

from mabsolve.formats.xcsp3.vocabulary import Symbol
from mabsolve.model import (
    AllDifferent,
    AllDifferentLists,
    AllEqual,
    Cardinality,
    Condition,
    Count,
    Element,
    Extension,
    InDomain,
    InputError,
    Instantiation,
    Mdd,
    NValues,
    Op,
    Precedence,
    Regular,
    Var,
)
from mabsolve.model.constraint import Record

_ALIKE: dict[type[Record], set[str]] = {
    AllDifferent: {"terms", "excepted"},
    AllDifferentLists: {"lists", "excepted"},
    AllEqual: {"terms", "excepted"},
    Cardinality: {"terms", "values"},
    Count: {"terms", "values"},
    Element: {"terms", "condition"},
    Mdd: {"terms"},
    NValues: {"terms", "excepted"},
    Precedence: {"terms", "values"},
    Regular: {"terms"},
}
"""The fields that are only tested for equality with each other: all symbolic, or none."""

_READ_BY_KIND = (Extension, InDomain, Instantiation)
"""The values of these were read as symbols or as integers according to their variable."""


def checked(record: Record, symbolic: set[int]) -> Any:
    """Return a constraint or an objective with plain integers for symbols, if it uses them properly."""
    alike: set[bool] = set()
    for name in record.__match_args__:
        kinds = set() if name == "transitions" else _kinds(getattr(record, name), symbolic)
        if name in _ALIKE.get(type(record), ()):
            alike |= kinds
        elif True in kinds and not isinstance(record, _READ_BY_KIND):
            raise InputError("symbolic values have no order and no arithmetic")
    _one_kind(alike)
    return _plain(record)


def _one_kind(kinds: set[bool]) -> set[bool]:
    if len(kinds) > 1:
        raise InputError("symbolic values are compared with integers")
    return kinds


def _kinds(part: object, symbolic: set[int]) -> set[bool]:
    """Return, for each term of `part`, whether it is symbolic."""
    if isinstance(part, Var):
        return {part.index in symbolic}
    if isinstance(part, int):
        return {isinstance(part, Symbol)}
    if isinstance(part, Condition):
        return _kinds(part.operand, symbolic) | (set() if part.op in ("eq", "ne") else {False})
    if not isinstance(part, Op | tuple):
        return set()
    kinds: list[set[bool]] = []
    for item in part.args if isinstance(part, Op) else part:
        kinds.append(_kinds(item, symbolic))
    together = set[bool]().union(*kinds)
    if isinstance(part, tuple):
        return together
    if part.op in ("eq", "ne", "in", "notin"):
        _one_kind(together)
    elif True in together:
        raise InputError(f"the operator {part.op} does not apply to symbolic values")
    return {False}


def _plain(part: object) -> object:
    if isinstance(part, Symbol):
        return int(part)
    if isinstance(part, Op):
        return Op(part.op, cast(Any, tuple(map(_plain, part.args))))
    if isinstance(part, tuple):
        return tuple(map(_plain, part))
    if isinstance(part, Record):
        fields = [getattr(part, name) for name in part.__match_args__]
        shared = [name == "transitions" for name in part.__match_args__]
        return type(part)(
            *[field if keep else _plain(field) for field, keep in zip(fields, shared, strict=True)]
        )
    return part
