"""Solving the model that has been written with PyCSP3 in this process. Needs the extra `pycsp3`."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import mabsolve
from mabsolve.formats.reading import parse
from mabsolve.formats.source import load_text
from mabsolve.model import InputError, Problem
from mabsolve.records.result import Result

__all__ = ["problem", "solve"]

_SOURCE = "<PyCSP3 model>"


def problem() -> Problem:
    """Compile the current PyCSP3 model, and return it as a `Problem`. No file is left behind."""
    # Importing PyCSP3 parses the command line and changes built-in types, so that is left to the user.
    pycsp3 = sys.modules.get("pycsp3")
    if pycsp3 is None or not pycsp3.classes.entities.VarEntities.items:
        raise InputError(f"{_SOURCE}: there is none: import pycsp3 and declare its variables first")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.xml")
        # The compactor rewrites some constraints in place, in a way that spoils a later compilation.
        options = pycsp3.dashboard.options
        before, options.dont_run_compactor = options.dont_run_compactor, True
        try:
            pycsp3.compile(str(path))
        finally:
            options.dont_run_compactor = before
        if not path.exists():
            raise InputError(f"{_SOURCE}: PyCSP3 compiled it to nothing: does it have a constraint?")
        with _plain_operators():
            return parse(load_text(path), _SOURCE)


def solve(strategy: Any = None, **options: Any) -> Result:
    """Solve the current PyCSP3 model. Takes the strategy and the options of `mabsolve.solve`.

    Afterwards, PyCSP3's `value(x)` and `values(x)` give the best solution, if one was found.
    """
    compiled = problem()
    with _plain_operators():
        result = mabsolve.solve(compiled, strategy, **options)
        for variable in sys.modules["pycsp3"].classes.entities.VarEntities.items:
            _record(getattr(variable, "variables", None) or variable.variable, result.solution or {})
    return result


def _record(item: Any, solution: dict[str, int | str]) -> object:
    """Store values in a variable or a nested array, where PyCSP3 keeps those of its own solvers."""
    if item is None:
        return None
    if isinstance(item, list):
        values = [_record(cell, solution) for cell in item]
        if hasattr(item, "__dict__"):
            item.values = values  # type: ignore[attr-defined]
        return values
    # PyCSP3 leaves the variables that no constraint uses out of what it compiles.
    item.value = solution.get(item.id, item.dom.smallest_value()) if solution else None
    item.values = [item.value] if solution else []
    return item.value


@contextmanager
def _plain_operators() -> Iterator[None]:
    """Switch off the meaning that PyCSP3 gives to `in`, `==` and the like."""
    overrider = sys.modules["pycsp3"].tools.curser.OpOverrider
    activated = overrider.activated
    overrider.disable()
    try:
        yield
    finally:
        if activated:
            overrider.enable()
