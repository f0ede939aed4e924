"""NumPy arrays of terms, on which a comparison gives a condition for each cell and a term can be an index."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mabsolve.model.arguments import is_collection
from mabsolve.model.errors import InputError
from mabsolve.model.quantity import list_cell, matrix_cell
from mabsolve.model.recognition import as_constraints, implication
from mabsolve.model.terms import Expression, Op, Term, as_term

_COMPARISONS = {np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal}


class TermArray(np.ndarray[Any, Any]):
    """A plain array would ask each comparison for its truth value, which a condition does not have."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        targets = options.get("out")
        options = {name: _plain(option) for name, option in options.items()}
        if ufunc in _COMPARISONS and method in ("__call__", "outer") and not options:
            operands = list(map(np.asarray, inputs))
            if any(operand.dtype == object for operand in operands):
                return _conditions(getattr(ufunc, method)(*operands, dtype=object))
        result = getattr(ufunc, method)(*_plain(inputs), **options)
        return targets[0] if targets and len(targets) == 1 else _of_terms(result)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        return _of_terms(super().__array_function__(function, types, args, options))

    def __getitem__(self, key: Any) -> Any:
        try:
            return super().__getitem__(key)
        except IndexError:
            keys = key if isinstance(key, tuple) else (key,)
            if not any(isinstance(each, Expression) for each in keys):
                raise
        return _looked_up(_plain(self), keys)

    def implies(self, consequence: Any) -> Any:
        """Return the array of `cell.implies(consequence)`. An array of consequences is paired by cell."""
        paired = isinstance(consequence, np.ndarray)
        if not paired and is_collection(consequence):
            consequence = list(as_constraints([consequence]))  # A generator could be read only once.
        conditions, others = np.broadcast_arrays(_plain(self), consequence if paired else 0)
        found = np.empty(conditions.shape, dtype=object)
        for place in np.ndindex(found.shape):
            found[place] = implication(as_term(conditions[place]), others[place] if paired else consequence)
        return _of_terms(found)

    def __repr__(self) -> str:
        return repr(_plain(self))


def _looked_up(array: np.ndarray[Any, Any], keys: tuple[Any, ...]) -> Any:
    """Index an array by expressions, and perhaps by integers and slices on its other axes."""
    for key in keys:
        if isinstance(key, bool) or not isinstance(key, Expression | slice | int | np.integer):
            raise TypeError(f"index: only integers and slices can stand beside an expression, not {key!r}")
        if isinstance(key, int | np.integer) and key < 0:
            raise IndexError(f"index: beside an expression, {key} does not count from the end of the array")
    part = array[tuple(slice(None) if isinstance(key, Expression) else key for key in keys)]
    kept = [key for key in keys if isinstance(key, Expression | slice)]
    axes = [axis for axis, key in enumerate(kept) if not isinstance(key, slice)]
    indexes = [as_term(kept[axis]) for axis in axes]
    part = np.moveaxis(part, axes, range(-len(axes), 0))
    found = np.empty(part.shape[: -len(axes)], dtype=object)
    for position in np.ndindex(found.shape):
        found[position] = _cell(part[position], indexes)
    return _of_terms(found[()])


def _cell(cells: np.ndarray[Any, Any], indexes: list[Term]) -> Op:
    if not cells.size:
        raise InputError("index: the array is empty")
    if len(indexes) == 1:
        return list_cell(tuple(map(as_term, cells)), indexes[0])
    if len(indexes) == 2:
        return matrix_cell([tuple(map(as_term, row)) for row in cells], *indexes)
    # Looked up, not computed, so that an index past its end cannot spill into the next row.
    positions = np.arange(cells.shape[0] * cells.shape[1], dtype=np.intp).reshape(cells.shape[:2])
    return _cell(cells.reshape(-1, *cells.shape[2:]), [_cell(positions, indexes[:2]), *indexes[2:]])


def cell_by_cell(function: Callable[[Any], Any], array: np.ndarray[Any, Any]) -> Any:
    """Return the array of `function(cell)`."""
    cells = np.fromiter(map(function, array.flat), dtype=object, count=array.size)
    return _conditions(cells.reshape(array.shape)[()])


def _conditions(cells: Any) -> Any:
    """What Python has decided in every cell, such as `x != None`, stays a mask."""
    if isinstance(cells, np.ndarray) and all(isinstance(cell, bool | np.bool_) for cell in cells.flat):
        return cells.astype(bool)
    return _of_terms(cells)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.view(np.ndarray) if isinstance(value, TermArray) else value


def _of_terms(result: Any) -> Any:
    return result.view(TermArray) if type(result) is np.ndarray and result.dtype == object else result
