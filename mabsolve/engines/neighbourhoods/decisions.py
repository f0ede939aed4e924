"""Finding the decision variables: those that a neighbourhood may fix to their values in a solution.

A model also declares costs, loads and times that follow from the rest. Fixing those too would leave the freed
variables no room to change.
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from mabsolve.engines.neighbourhoods.twin import Twin
from mabsolve.model import Problem
from mabsolve.model.problem import Array

LEAST_NEEDED = 0.1
"""The share of a block that must be decided for all of it to count as decisions."""
MOST_BLOCKS_TESTED = 12
"""Only the last blocks are tested for following from the others, since each test is a propagation."""
AXES = 3
"""Contiguous neighbourhoods follow at most this many axes of the arrays."""

VARIABLE_PRICE = 500
"""The work of sorting one variable into its block."""


class Block(NamedTuple):
    """An array, or a run of single variables with one domain."""

    variables: list[int]
    shape: tuple[int, ...]
    cells: list[int]
    """For each variable, its position in the flattened array."""


def blocks_of(problem: Problem, twin: Twin) -> list[Block]:
    """Return the blocks in the order of declaration, without the objective and what the root has fixed."""
    context = twin.context
    left = {x for x in range(context.n_declared) if context.size(x) > 1} - {context.objective}
    blocks = []
    for array in problem.declared.values():
        if isinstance(array, Array):
            cells = {x.index: cell for cell, x in enumerate(array.cells) if x is not None and x.index in left}
            left.difference_update(cells)
            blocks.append(Block(list(cells), array.shape, list(cells.values())))
    for _, run in groupby(sorted(left), lambda x: problem.variables[x].domain):
        variables = list(run)
        blocks.append(Block(variables, (len(variables),), list(range(len(variables)))))
    twin.store.spend(VARIABLE_PRICE * context.n_declared)
    return sorted(block for block in blocks if block.variables)


def _needed(twin: Twin, blocks: list[Block]) -> list[Block]:
    """Replay the solution in order, and keep the blocks that the earlier ones do not fix."""
    needed = []
    twin.store.push()
    for block in blocks:
        decided = [i for i, x in enumerate(block.variables) if twin.store.size(x) > 1 and twin.fix([x])]
        if len(decided) >= LEAST_NEEDED * len(block.variables):
            needed.append(block)
        elif decided:
            needed.append(
                Block([block.variables[i] for i in decided], block.shape, [block.cells[i] for i in decided])
            )
    twin.store.pop()
    return needed


def _follows(twin: Twin, block: Block, others: list[Block], *, greedily: bool) -> bool:
    """Whether fixing the others fixes the block or, if `greedily`, lets its extreme values cost no more."""
    *first, last = twin.cost_in(twin.context)
    store, follows = twin.store, False
    store.push()
    if twin.require_below((*first, last + 1)) and twin.fix([x for other in others for x in other.variables]):
        follows = all(store.size(x) == 1 for x in block.variables)
        for greatest in (False, True) if greedily else ():
            store.push()
            follows = follows or twin.fix_greedily(block.variables, greatest)
            store.pop()
    store.pop()
    twin.drop_bound()
    return follows


def decision_blocks(twin: Twin, blocks: list[Block]) -> list[Block]:
    """Return the blocks that do not follow from the others in the twin's current solution.

    Of two blocks that fix each other, the first is kept. In a poor solution, greedy values may do as well for
    any block, so the first is not tried that way.
    """
    needed = _needed(twin, blocks)
    for greedily in (False, True):
        for block in needed[greedily:][::-1][:MOST_BLOCKS_TESTED]:
            others = [other for other in needed if other is not block]
            if others and _follows(twin, block, others, greedily=greedily):
                needed = others
    return needed


def lines_of(blocks: list[Block]) -> list[list[int]]:
    """Return the variables in the order of each axis. Blocks lie side by side, stretched to one length."""
    lines = []
    variables = np.concatenate([block.variables for block in blocks])
    for axis in range(min(max(len(block.shape) for block in blocks), AXES)):
        places = []
        for block in blocks:
            indexes = list(np.unravel_index(block.cells, block.shape))
            sizes = list(block.shape)
            leading = min(axis, len(sizes) - 1)
            indexes.insert(0, indexes.pop(leading))
            sizes.insert(0, sizes.pop(leading))
            places.append(np.ravel_multi_index(indexes, sizes) / np.prod(sizes, dtype=np.int64))
        lines.append(variables[np.argsort(np.concatenate(places), kind="stable")].tolist())
    return lines
