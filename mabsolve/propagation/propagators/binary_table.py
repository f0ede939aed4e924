"""Relations between two variables: a row of bits for each value, or a function."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    Ints,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Words,
    assign,
    bit,
    charge,
    has_index,
    lowest_bit,
    next_index,
    overdue,
    popcount,
    save,
    u64,
    value_at,
)
from cython.cimports.mabsolve.propagation.learning.log import root_index

REVISION_PRICE = cython.declare(Price, 25)  # starting one revision of a matrix
REVISED_WORD_PRICE = cython.declare(Price, 4)  # each word of the domain that is revised
ROW_PRICE = cython.declare(Price, 3)  # fetching one row of the matrix
FUNCTION_PRICE = cython.declare(Price, 30)  # a call of `FunctionTable.propagate`
FUNCTION_WORD_PRICE = cython.declare(Price, 6)  # each word of its two domains
LOST_VALUE_PRICE = cython.declare(Price, 5)  # each value that one of them has lost
SOURCE_PRICE = cython.declare(Price, 2)  # each value of x that maps to a lost value of y


@cython.cclass
class Relation(Propagator):
    """The base of the propagators between two bitsets. They share one way to explain a pruning."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_supports(self, side: cython.int, index: cython.int, supports: Words) -> cython.void:
        """Add the indexes of the other variable that go with this one of scope[side]."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def gather(self, side: cython.int, indexes: Words, supports: Words) -> cython.void:
        for w in range(self.scope[1 - side].words):
            supports[w] = 0
        for w in range(self.scope[side].words):
            waiting = indexes[w]
            while waiting:
                self.add_supports(side, (w << 6) + lowest_bit(waiting), supports)
                waiting &= waiting - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        """Of the pruned variable, only the lost values that still had a support are cited."""
        side: cython.int = self.scope[1] == past.focus
        x, y, own, other = self.scope[side], self.scope[1 - side], past.mask, past.other_mask
        if past.free_low(x) == past.free_high(x):
            past.cleared_mask(y)
            self.add_supports(side, root_index(x, past.free_low(x)), own)
            return past.refute_indexes(y, own)
        for w in range(y.words):
            other[w] = past.word(y, w)
        self.gather(1 - side, other, own)
        if not past.refute_indexes(x, own):
            return False
        for w in range(x.words):
            own[w] = past.free_word(x, w) & ~own[w]
        self.gather(side, own, other)
        return past.refute_indexes(y, other)


@cython.final
@cython.cclass
class BinaryTable(Relation):
    """Domain consistent. Between one-word domains the network revises the arcs itself.

    rows[side] holds, for each index of scope[side], the compatible indexes of the other variable.
    While scope[side] has more than thresholds[side] values, every value of the other has a support.
    """

    first_rows: Words
    second_rows: Words
    residues: Ints
    unsupported: Words

    def __init__(
        self, store: Store, scope: Sequence[int], rows: Sequence[Any], thresholds: Sequence[int]
    ) -> None:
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
    def revise(
        self, store: Store, x: Var, y: Var, x_rows: Words, y_rows: Words, residues: Ints
    ) -> cython.bint:
        """Remove the values of y that no value of x supports."""
        unsupported = self.unsupported
        low, high = y.first >> 6, (y.last >> 6) + 1
        if overdue(store, REVISION_PRICE + REVISED_WORD_PRICE * (high - low)):
            return False
        for w in range(low, high):
            unsupported[w] = y.bits[w]
        # Whole rows of x clear most of a loose relation at once. What is left is looked up value by value.
        a = x.first
        for _ in range(x.size if x.words == 1 or x.size * (high - low) <= 4 * y.size else 4):
            left: u64 = 0
            charge(store, ROW_PRICE + high - low)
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
            if doubtful and overdue(store, popcount(doubtful) * (ROW_PRICE + (x.words >> 1))):
                return False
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

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_supports(self, side: cython.int, index: cython.int, supports: Words) -> cython.void:
        words = self.scope[1 - side].words
        row = (self.second_rows if side else self.first_rows) + index * words
        for w in range(words):
            supports[w] |= row[w]


@cython.final
@cython.cclass
class FunctionTable(Relation):
    """scope[1] is a function of scope[0]. Domain consistent, in time proportional to what was removed.

    The pair k is (sources[k], targets[k]), as indexes, sorted by target.
    """

    image: Ints  # by index of x
    sources: Ints
    starts: Ints  # by index of y: where its sources begin
    supports: Ints  # by index of y: a source that is present for as long as that index is
    x_seen: Words  # the listed indexes whose removal has not been passed on
    y_seen: Words
    kept: Words

    def __init__(self, store: Store, scope: Sequence[int], sources: Any, targets: Any) -> None:
        Propagator.__init__(self, store, scope)
        x, y = self.scope[0], self.scope[1]
        self.sources = cython.cast(Ints, store.arena.share(sources))
        images = cython.cast(Ints, store.arena.share(targets))
        self.image = store.arena.ints(x.capacity)
        self.starts = store.arena.ints(y.capacity + 1)
        self.supports = store.arena.ints(y.capacity)
        self.x_seen = store.arena.words(x.words)
        self.y_seen = store.arena.words(y.words)
        self.kept = store.arena.words(max(x.words, y.words))
        for k in range(len(sources)):
            a, b = self.sources[k], images[k]
            self.image[a] = b
            self.supports[b] = a
            self.starts[b + 1] += 1
            self.x_seen[a >> 6] |= bit(a)
            self.y_seen[b >> 6] |= bit(b)
        for b in range(y.capacity):
            self.starts[b + 1] += self.starts[b]
        self.idempotent = True
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, kept = self.scope[0], self.scope[1], self.kept
        a: cython.int
        b: cython.int
        if x.size == 1:
            listed = self.x_seen[x.first >> 6] & bit(x.first)
            return listed != 0 and assign(store, y, value_at(y, self.image[x.first])) and self.retire(store)
        if overdue(store, FUNCTION_PRICE + FUNCTION_WORD_PRICE * (x.words + y.words)):
            return False
        for w in range(x.words):
            kept[w] = self.x_seen[w]
        for w in range(y.words):
            lost = self.y_seen[w] & ~y.bits[w]
            while lost:
                b = (w << 6) + lowest_bit(lost)
                lost &= lost - 1
                charge(store, LOST_VALUE_PRICE + SOURCE_PRICE * (self.starts[b + 1] - self.starts[b]))
                for k in range(self.starts[b], self.starts[b + 1]):
                    kept[self.sources[k] >> 6] &= ~bit(self.sources[k])
        if not store.keep_bits(x, kept):
            return False
        for w in range(y.words):
            kept[w] = self.y_seen[w] & y.bits[w]
        for w in range(x.words):
            lost = self.x_seen[w] & ~x.bits[w]
            if lost:
                charge(store, LOST_VALUE_PRICE * popcount(lost))
                save(store, self.x_seen + w)
                self.x_seen[w] ^= lost
            while lost:
                a = (w << 6) + lowest_bit(lost)
                lost &= lost - 1
                b = self.image[a]
                if self.supports[b] == a and has_index(y, b) and not self.resupport(x, b):
                    kept[b >> 6] &= ~bit(b)
        for w in range(y.words):
            if self.y_seen[w] != kept[w]:
                save(store, self.y_seen + w)
                self.y_seen[w] = kept[w]
        return store.keep_bits(y, kept)

    @cython.cfunc
    @cython.exceptval(check=False)
    def resupport(self, x: Var, b: cython.int) -> cython.bint:
        # From the top, as search mostly removes the low values first.
        for k in range(self.starts[b + 1] - 1, self.starts[b] - 1, -1):
            if has_index(x, self.sources[k]):
                self.supports[b] = self.sources[k]
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_supports(self, side: cython.int, index: cython.int, supports: Words) -> cython.void:
        if side == 0:
            supports[self.image[index] >> 6] |= bit(self.image[index])
        else:
            for k in range(self.starts[index], self.starts[index + 1]):
                supports[self.sources[k] >> 6] |= bit(self.sources[k])
