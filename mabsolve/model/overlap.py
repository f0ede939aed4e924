"""Whether any two boxes overlap."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from mabsolve.model.assignment import count_steps, paced, poll

Box = Sequence[tuple[int, int]]
"""Where it begins and ends in each dimension."""

_FEW_BOXES = 32


def any_overlap(boxes: Sequence[Box]) -> bool:
    """Tell whether, of some two boxes, each begins before the other ends in every dimension."""
    if len(boxes) > _FEW_BOXES and boxes[0]:
        return _sweep(boxes)
    for one, other in combinations(boxes, 2):
        for (begin, end), (other_begin, other_end) in zip(one, other, strict=True):
            if end <= other_begin or other_end <= begin:
                break
        else:
            return True
    return False


def any_too_close(tasks: Mapping[int, Box], setups: Sequence[Sequence[int]]) -> bool:
    """Tell whether, of some two numbered tasks, each begins before the other's end and set-up are over."""
    ordered = sorted((begin, end, i) for i, [(begin, end)] in tasks.items())
    for rank, (begin, end, i) in enumerate(paced(ordered, 16), 1):
        after = setups[i]
        rivals = ordered[rank : bisect_left(ordered, (end + max(after),))]
        count_steps(len(after) // 4 + 4 * len(rivals))
        if any(start < end + after[j] and begin < stop + setups[j][i] for start, stop, j in rivals):
            return True
    return False


def _sweep(boxes: Sequence[Box]) -> bool:
    """Compare each box only with those that begin within it, along the axis where they are fewest."""
    count = len(boxes)
    begins, ends = [], []
    for axis in range(len(boxes[0])):
        # Ranks compare as the coordinates do, and always fit in NumPy's integers.
        marks = sorted([box[axis][0] for box in paced(boxes)])
        begins.append(np.array([bisect_left(marks, box[axis][0]) for box in paced(boxes)], dtype=np.int32))
        ends.append(np.array([bisect_left(marks, box[axis][1]) for box in paced(boxes)], dtype=np.int32))
    axis = int(
        np.argmin(
            [(end - begin).clip(0).sum(dtype=np.int64) for begin, end in zip(begins, ends, strict=True)]
        )
    )
    order = np.argsort(begins[axis])
    spans = [(begin[order], end[order]) for begin, end in zip(begins, ends, strict=True)]
    # An end's rank is the number of boxes that begin before it.
    reach = spans[axis][1]
    spans.append(spans.pop(axis))
    for box in np.flatnonzero(reach > np.arange(1, count + 1, dtype=np.int64)).tolist():
        poll()
        rivals = slice(box + 1, reach[box])
        meets = np.True_
        for begin, end in spans:
            meets = meets & (begin[rivals] < end[box]) & (end[rivals] > begin[box])
            if not np.count_nonzero(meets):
                break
        else:
            return True
    return False
