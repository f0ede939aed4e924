"""Frozen dataclasses that are quick to define.

`dataclass` compiles each method that it adds, which for all the settings classes is a fair part of the
command's start-up. These share their equality, hash and repr.
"""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


def _compared(settings: Any) -> tuple[Any, ...]:
    return tuple([getattr(settings, one.name) for one in fields(settings) if one.compare])


def _equal(settings: Any, other: Any) -> Any:
    return _compared(settings) == _compared(other) if type(other) is type(settings) else NotImplemented


def _hash(settings: Any) -> int:
    return hash(_compared(settings))


def _repr(settings: Any) -> str:
    shown = [f"{one.name}={getattr(settings, one.name)!r}" for one in fields(settings) if one.repr]
    return f"{type(settings).__qualname__}({', '.join(shown)})"


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable_with_own_repr(cls: type[T]) -> type[T]:
    made: Any = dataclass(frozen=True, eq=False, repr=False)(cls)
    made.__eq__, made.__hash__ = _equal, _hash
    return cls


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(cls: type[T]) -> type[T]:
    made: Any = immutable_with_own_repr(cls)
    made.__repr__ = _repr
    return cls
