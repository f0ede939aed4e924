"""Finding the methods of a user's class that no code would call.

Settings such as `CHS` hand the work to the object that their `start` returns. mabsolve never calls a `score`
on the settings, so one that a subclass adds runs only if the user's own code names it.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import filterfalse
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from mabsolve._support.validation import is_built_in


def never_called(part: object, methods: list[str], running: Iterable[object]) -> list[str]:
    """Return those of `methods` that are not named by any code that the rest of `part` leads to."""
    waiting: dict[str, list[object]] = {name: [] for name in methods}
    pending = list(running)
    seen: dict[int, object] = {id(part): part}
    for owner in (part, *filterfalse(is_built_in, type(part).__mro__)):
        seen[id(owner)] = owner
        for name, member in getattr(owner, "__dict__", {}).items():
            waiting.get(name, pending).append(member)
    while pending and waiting:
        item = pending.pop()
        if id(item) not in seen:
            seen[id(item)] = item
            if isinstance(item, FunctionType) and _is_users(item):
                names = set(_names(item.__code__))
                for name in names.intersection(waiting):
                    pending += waiting.pop(name)
                pending += _referred(item, names)
            else:
                pending += _contents(item)
    return list(waiting)


def _is_users(function: FunctionType) -> bool:
    package = str(function.__module__).partition(".")[0]
    return not is_built_in(function) and package != "numpy" and package not in sys.stdlib_module_names


def _names(code: CodeType) -> Iterator[str]:
    """Yield the globals and attributes that code names, and its strings, which getattr() may be given."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
        else:
            yield from (
                each
                for each in (constant if isinstance(constant, tuple) else [constant])
                if type(each) is str
            )


def _referred(function: FunctionType, names: set[str]) -> list[object]:
    found = [function.__globals__.get(name, sys.modules.get(name)) for name in names]
    found += [function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is still empty.
            found.append(cell.cell_contents)
    modules = [each for each in found if isinstance(each, ModuleType)]
    for module in modules:
        for member in map(vars(module).get, names):
            is_new_module = isinstance(member, ModuleType) and member not in modules
            (modules if is_new_module else found).append(member)  # type: ignore[arg-type]
    return found


def _contents(item: Any) -> Iterable[object]:
    match item:
        case type():
            return () if is_built_in(item) else [*item.__bases__, *vars(item).values()]
        case list() | tuple():
            return item
        case dict():
            return item.values()
        case MethodType() | staticmethod() | classmethod():
            return [item.__func__]
        case property():
            return [item.fget]
        case partial():
            return [item.func, item.args, item.keywords]
        case ModuleType():
            return ()
    return [type(item), getattr(item, "__dict__", None)]
