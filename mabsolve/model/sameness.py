"""Whether two things that a user wrote say the same. `==` cannot tell, since it builds an expression."""

import numpy as np

from mabsolve.model.constraint import Record
from mabsolve.model.terms import Expression, Op


def written_alike(first: object, second: object) -> bool:
    """Compare expressions, constraints and lists of them, operand by operand."""
    pending, seen = [(first, second)], {}
    while pending:
        a, b = pair = pending.pop()
        if a is b or (id(a), id(b)) in seen:
            continue
        seen[id(a), id(b)] = pair  # Kept, so that the ids are not reused.
        ours, theirs = _parts(a), _parts(b)
        if ours is None or theirs is None:
            if ours is not theirs or isinstance(a, Expression) or isinstance(b, Expression) or a != b:
                return False
        elif len(ours) != len(theirs):
            return False
        else:
            pending += zip(ours, theirs, strict=True)
    return True


def hash_as_written(item: object, known: dict[int, tuple[object, int]] | None = None) -> int:
    """Return a number that is the same for things that are written alike."""
    known = {} if known is None else known
    if id(item) not in known:
        parts = _parts(item)
        whole = item if parts is None else tuple([hash_as_written(part, known) for part in parts])
        known[id(item)] = item, hash(whole)
    return known[id(item)][1]


def _parts(item: object) -> list[object] | None:
    match item:
        case Op():
            return [Op, item.op, *item.args]
        case Record():
            return [type(item), *(getattr(item, name) for name in item.__match_args__)]
        case np.ndarray():
            return [np.ndarray, item.shape, *(item.flat if item.dtype.hasobject else [item.tobytes()])]
        case list() | tuple():
            return [list, *item]
    return None
