"""Constraint solving with restarts, where a bandit picks the branching heuristic."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mabsolve._support.moved import moved_module, redirect_old_paths

if TYPE_CHECKING:
    from mabsolve.diagnosis.explanation import explain
    from mabsolve.diagnosis.incremental import IncrementalSolver
    from mabsolve.formats import read, write
    from mabsolve.model import InputError, Problem, UnsupportedError
    from mabsolve.records.tables import Table
    from mabsolve.records.traces import read_trace
    from mabsolve.search import Result, Status
    from mabsolve.solving import solutions, solve

__version__ = "0.3.0"
__all__ = [
    "IncrementalSolver",
    "InputError",
    "Problem",
    "Result",
    "Status",
    "Table",
    "UnsupportedError",
    "explain",
    "read",
    "read_trace",
    "solutions",
    "solve",
    "write",
]

# Loaded on first use, so that the command can set up its signal handlers before NumPy is imported.
_HOMES = {
    "IncrementalSolver": "diagnosis.incremental",
    "InputError": "model",
    "Problem": "model",
    "Result": "search",
    "Status": "search",
    "Table": "records.tables",
    "UnsupportedError": "model",
    "explain": "diagnosis.explanation",
    "read": "formats",
    "read_trace": "records.traces",
    "solutions": "solving",
    "solve": "solving",
    "write": "formats",
}
_FOLDERS = {"bandit", "experiments", "formats", "heuristics", "model", "policies", "search", "training"}

redirect_old_paths()


def __getattr__(name: str) -> Any:
    if name in _FOLDERS or name == "cpmpy":  # That one needs an extra, so `dir` leaves it out.
        return import_module(f"mabsolve.{name}")
    if name in _HOMES:
        return getattr(import_module(f"mabsolve.{_HOMES[name]}"), name)
    return moved_module(__name__, name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_FOLDERS, "__version__"})
