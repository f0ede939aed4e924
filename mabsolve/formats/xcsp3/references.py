"""Which cells a reference such as `x`, `x[2][]` or `x[0..3][1]` stands for."""

from collections.abc import Sequence

from mabsolve.formats.source import quoted
from mabsolve.formats.xcsp3.literals import parse_interval
from mabsolve.model import InputError, Problem, Var


def index_ranges(reference: str, shape: Sequence[int]) -> list[range]:
    """Return the indexes that a reference selects in each dimension of its array."""
    name, bracket, rest = reference.partition("[")
    parts = rest[:-1].split("][")
    if not bracket or not rest.endswith("]") or len(parts) != len(shape):
        raise InputError(f"{quoted(reference)} does not fit the array {name}{_brackets(shape)}")
    ranges = []
    for part, size in zip(parts, shape, strict=True):
        lo, hi = parse_interval(part) if part else (0, size - 1)
        if lo < 0 or hi >= size:
            raise InputError(f"{quoted(reference)} is outside the array {name}{_brackets(shape)}")
        ranges.append(range(lo, hi + 1))
    return ranges


def position_runs(reference: str, shape: Sequence[int]) -> list[range]:
    """Return the selected positions in the flattened array, row by row, as few evenly spaced runs."""
    first, stride = 0, 1
    free: list[range] = []
    for indexes, size in zip(reversed(index_ranges(reference, shape)), reversed(shape), strict=True):
        first += indexes.start * stride
        if len(indexes) != 1:
            free.append(range(0, len(indexes) * stride, stride))
        stride *= size
    if not free:
        return [range(first, first + 1)]
    inner, *outer = free
    starts = [first]
    for offsets in reversed(outer):
        starts = [start + offset for start in starts for offset in offsets]
    return [range(start, start + inner.stop, inner.step) for start in starts]


def cells_of(problem: Problem, reference: str) -> list[Var | None]:
    """Return the cells of a reference, with None for those that have no domain."""
    name = reference.partition("[")[0]
    declared = problem.declared.get(name, problem.declared.get(reference))
    if declared is None:
        raise InputError(f"unknown variable {quoted(reference)}")
    if isinstance(declared, Var):
        if declared.name != reference:
            raise InputError(f"{quoted(reference)} has an index, but {name} is not an array")
        return [declared]
    cells: list[Var | None] = []
    for run in position_runs(reference, declared.shape):
        cells += declared.cells[run.start : run.stop : run.step]
    return cells


def _brackets(shape: Sequence[int]) -> str:
    return "".join(f"[{size}]" for size in shape)
