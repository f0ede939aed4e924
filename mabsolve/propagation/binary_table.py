"""Any relation between two variables, as a row of bits for each value."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    Ints,
    Propagator,
    Store,
    Var,
    Words,
    bit,
    lowest_bit,
    next_index,
    u64,
)


@cython.final
@cython.cclass
class BinaryTable(Propagator):
    """Domain consistent. Between one-word domains the network revises the arcs itself.

    rows[side] holds, for each index of scope[side], the compatible indexes of the other variable.
    While scope[side] has more than thresholds[side] values, every value of the other has a support.
    """

    first_rows: Words
    second_rows: Words
    residues: Ints
    unsupported: Words

    def __init__(self, store: Store, scope: Sequence[int], rows: Sequence[Any], thresholds: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        x, y = self.scope[0], self.scope[1]
        self.first_rows = cython.cast(Words, store.arena.share(rows[0]))
        self.second_rows = cython.cast(Words, store.arena.share(rows[1]))
        self.unsupported = store.arena.words(max(x.words, y.words))
        small = x.words == 1 and y.words == 1
        self.residues = store.arena.ints(0 if small else x.capacity + y.capacity)
        for side in range(2):
            watch = self.watch(store, self.scope[side], DOMAIN, side)
            watch.threshold = thresholds[side]
            if small:
                watch.other = self.scope[1 - side]
                watch.rows = self.second_rows if side else self.first_rows

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        x, y = self.scope[0], self.scope[1]
        if tag == 0:
            return self.revise(store, x, y, self.first_rows, self.second_rows, self.residues)
        return self.revise(store, y, x, self.second_rows, self.first_rows, self.residues + y.capacity)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return self.react(store, 0) and self.react(store, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def revise(self, store: Store, x: Var, y: Var, x_rows: Words, y_rows: Words, residues: Ints) -> cython.bint:
        """Remove the values of y that no value of x supports."""
        unsupported = self.unsupported
        low, high = y.first >> 6, (y.last >> 6) + 1
        for w in range(low, high):
            unsupported[w] = y.bits[w]
        # Whole rows of x clear most of a loose relation at once. What is left is looked up value by value.
        a = x.first
        for _ in range(x.size if x.words == 1 or x.size * (high - low) <= 4 * y.size else 4):
            left: u64 = 0
            for w in range(low, high):
                unsupported[w] &= ~x_rows[a * y.words + w]
                left |= unsupported[w]
            if not left:
                return True
            a = next_index(x, a)
            if a < 0:
                break
        for w in range(low, high):
            doubtful = unsupported[w] if a >= 0 else 0
            while doubtful:
                b = (w << 6) + lowest_bit(doubtful)
                doubtful &= doubtful - 1
                row = y_rows + b * x.words
                if row[residues[b]] & x.bits[residues[b]]:
                    unsupported[w] ^= bit(b)
                    continue
                for v in range(x.first >> 6, (x.last >> 6) + 1):
                    if row[v] & x.bits[v]:
                        residues[b] = v
                        unsupported[w] ^= bit(b)
                        break
            unsupported[w] = ~unsupported[w]
        return store.keep_bits(y, unsupported)
