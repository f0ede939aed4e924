"""Pickles that a fresh interpreter can load, even if it cannot import the user's code."""

import io
import site
import sys
import sysconfig
import threading
import weakref
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, cast

import cloudpickle  # type: ignore[import-untyped]

_REGISTRY_LOCK = threading.RLock()
"""cloudpickle has one list, for all threads, of the modules that it pickles by value."""


def package_of(module: str | None) -> str:
    return (module or "").partition(".")[0]


def is_users(name: str) -> bool:
    """Whether this module is none of ours, of Python's, or of an installed package."""
    if package_of(name) == "mabsolve" or package_of(name) in sys.stdlib_module_names:
        return False
    module = sys.modules.get(name)
    if module is None or name == "__main__":
        return True
    file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), None)
    return not (file and (_is_installed(file) or file.endswith((".so", ".pyd"))))


@cache
def _is_installed(file: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return any(Path(file).is_relative_to(folder) for folder in folders)


def pickled_with_code(value: object, poll: Callable[[], None] = lambda: None) -> bytes:
    """The user's modules travel too: the other process may lack them, or have another edition."""
    pickler = _Pickler(stream := _PollingStream(poll))
    with _REGISTRY_LOCK:
        try:
            pickler.dump(value)
        finally:
            for module in pickler.registered:
                cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


class _PollingStream(io.BytesIO):
    def __init__(self, poll: Callable[[], None]) -> None:
        self.poll = poll

    def write(self, data: Any) -> int:
        self.poll()
        return super().write(data)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.registered: list[ModuleType] = []

    def reducer_override(self, value: Any) -> Any:
        if type(value) is weakref.ProxyType:
            # A bound method is the only way from a proxy to its object.
            return weakref.proxy, (cast(Any, value).__reduce_ex__.__self__,)
        if isinstance(value, type | FunctionType | ModuleType):
            name = value.__name__ if isinstance(value, ModuleType) else value.__module__
            if name in sys.modules and name != "__main__" and is_users(name):
                if name not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(sys.modules[name])
                    self.registered.append(sys.modules[name])
        return super().reducer_override(value)
