"""Importing, ahead of a fork, what a solve would otherwise import when it first needs it."""

import pkgutil
from functools import cache
from importlib import import_module

_PACKAGES = (
    "engines",
    "heuristics",
    "lowering.linearisation",
    "model",
    "propagation",
    "relaxation",
    "search",
)
_STANDARD_MODULES = ("ast", "atexit", "ctypes", "unicodedata")
"""Tracebacks, `weakref.finalize` and `prctl` import these when they are called."""
_NEVER_IN_A_RUN = ("mabsolve.propagation.propagators.",)
"""Lowering has already imported the propagators that the problem needs."""


def import_package(name: str, skipped: tuple[str, ...] = ()) -> None:
    package = import_module(name)
    for module in pkgutil.walk_packages(package.__path__, f"{name}."):
        if not module.name.startswith(skipped):
            import_module(module.name)


@cache
def import_what_runs_need() -> None:
    """A forked process would wait for ever for a module that another thread was importing at the fork."""
    for name in _PACKAGES:
        import_package(f"mabsolve.{name}", _NEVER_IN_A_RUN)
    for name in ("mabsolve._support.overrides", *_STANDARD_MODULES):
        import_module(name)
