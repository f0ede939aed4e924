"""Reading XCSP3, FlatZinc and DIMACS files, writing XCSP3, and writing and checking solutions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mabsolve.formats.printing import instantiation
from mabsolve.formats.reading import read

if TYPE_CHECKING:
    from mabsolve.formats.solutions import check_output
    from mabsolve.formats.writing import write

__all__ = ["check_output", "instantiation", "read", "write"]

# Loaded on first use, since solving does without them.
_HOMES = {"check_output": "solutions", "write": "writing"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"mabsolve.formats.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'mabsolve.formats' has no attribute {name!r}")
