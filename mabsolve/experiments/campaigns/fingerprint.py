"""A hash of a strategy or a problem that is the same in every process, and changes with the user's code.

A pickle will not do: its bytes depend on object identity, on the order of sets and on a cell's number.
"""

import copyreg
import dataclasses
import hashlib
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import cached_property
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from mabsolve._support.named import Named
from mabsolve._support.pickling import is_users, package_of
from mabsolve._support.validation import is_built_in
from mabsolve.model import Domain

_ATOMS = (type(None), bool, int, float, complex, str, bytes, range, type(...), type(NotImplemented))
# What Python and its library put in a class by themselves, and what cannot change behaviour.
_BOOKKEEPING = frozenset(
    """__module__ __qualname__ __doc__ __dict__ __weakref__ __annotations__ __annotate_func__
    __annotations_cache__ __firstlineno__ __static_attributes__ __slotnames__ __dataclass_fields__
    __dataclass_params__ __orig_bases__ __parameters__ __type_params__ __abstractmethods__ _abc_impl
    __subclasshook__ __protocol_attrs__""".split()
)
# Fields that a released class gained later. At its default such a field changes nothing, so it is left out,
# and stores keep their finished jobs.
_LATER_FIELDS = {
    "Arm": ("search", "name"),
    "Backtracking": ("nogoods",),
    "Bandit": ("rewriting", "policy_state"),
    "UnassignedRatio": ("until_branched",),
}


class Fingerprint:
    """Installed code and mabsolve's own count by name. Other code counts by its body and what it uses."""

    def __init__(self, value: object) -> None:
        # Each value is kept, so that its id is not reused.
        self._known: dict[int, tuple[object, str]] = {}
        self.hash = hashlib.sha256(self._of(value).encode()).hexdigest()

    def _of(self, value: Any) -> str:
        if type(value) in _ATOMS:
            return repr(value)
        if type(value) is Named:  # A Bandit puts shares in its arms' order, so names change no result.
            value = tuple(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, "cycle"
            text = f"{type(value).__name__}({','.join(self._parts(value))})"
            self._known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> Iterable[str]:
        if type(value) in (tuple, list):
            return map(self._of, value)
        if type(value) in (set, frozenset):
            return sorted(map(self._of, value))
        if type(value) in (dict, MappingProxyType):
            return [self._of(part) for item in list(value.items()) for part in item]
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return [value.dtype.str, repr(value.shape), hashlib.sha256(value.tobytes()).hexdigest()]
        return map(self._of, self._members(value))

    def _members(self, value: Any) -> Iterable[object]:
        match value:
            case type():
                return self._class(value)
            case FunctionType():
                return self._function(value)
            case CodeType():
                return _code(value)
            case ModuleType():
                return [value.__name__]
            case Domain():
                return value.intervals if value.step == 1 else [value.min, value.max, value.step]
            case Enum():
                return [type(value), value.name]
            case staticmethod() | classmethod():
                return [value.__func__]
            case property():
                return [value.fget, value.fset]
            case cached_property():
                return [value.func]
        return _state(value)

    def _class(self, cls: type) -> Iterator[object]:
        yield cls.__qualname__
        if not is_users(cls.__module__):
            yield package_of(cls.__module__)
            return
        yield cls.__bases__
        for name, member in sorted(vars(cls).items()):
            if name not in _BOOKKEEPING:
                yield from (name, member)

    def _function(self, function: FunctionType) -> Iterator[object]:
        module = function.__globals__.get("__name__", "")
        yield [_contents(cell) for cell in function.__closure__ or ()]
        if not is_users(module):
            yield from (package_of(module), function.__qualname__)
            return
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        names = sorted(_names(function.__code__))
        yield from self._referred(function.__globals__, names, {module})

    def _referred(self, namespace: dict[str, Any], names: list[str], visited: set[str]) -> Iterator[object]:
        for name in names:
            if name in namespace and not name.startswith("__"):
                value = namespace[name]
                yield from (name, value)
                if isinstance(value, ModuleType) and value.__name__ not in visited:
                    if is_users(value.__name__):
                        yield from self._referred(vars(value), names, visited | {value.__name__})


def _state(value: Any) -> list[object]:
    """Return what pickle would rebuild the value from."""
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    except TypeError:  # A lock or a descriptor, say: nothing in it is a setting.
        return [type(value)]
    if isinstance(recipe, str):
        return [type(value), recipe, getattr(value, "__wrapped__", None)]
    parts = [list(part) if isinstance(part, Iterator) else part for part in recipe[1:]]
    if (unused := _unused_later_fields(value)) and len(parts) > 1 and isinstance(parts[1], dict):
        parts[1] = {name: setting for name, setting in parts[1].items() if name not in unused} or None
    return [type(value), *parts]


def _unused_later_fields(value: Any) -> list[str]:
    return [
        field.name
        for cls in type(value).__mro__
        if cls.__name__ in _LATER_FIELDS and is_built_in(cls)
        for field in dataclasses.fields(cls)
        if field.name in _LATER_FIELDS[cls.__name__] and getattr(value, field.name) == field.default
    ]


def _code(code: CodeType) -> list[object]:
    arguments = (code.co_argcount, code.co_kwonlyargcount)
    return [code.co_code, code.co_consts, code.co_names, code.co_varnames, code.co_exceptiontable, arguments]


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _contents(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None
