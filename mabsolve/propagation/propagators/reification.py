"""0/1 variables that tell whether something holds."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LATER,
    Ints,
    Past,
    Price,
    Propagator,
    Store,
    Words,
    assign,
    charge,
    has_index,
    index_of,
    lowest_bit,
    save,
    u64,
    value_at,
)

REACT_PRICE = cython.declare(Price, 12)  # passing on one change of a variable or an indicator


@cython.final
@cython.cclass
class Indicators(Propagator):
    """scope[i + 1] is 1 if and only if the bitset scope[0] is values[i]. Domain consistent."""

    indexes: Ints  # by position
    positions: Ints  # by index; 0 if that value has no indicator
    seen: Words  # the indexes whose indicator has not been set to 0

    def __init__(self, store: Store, scope: Sequence[int], values: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        x = self.scope[0]
        self.indexes = store.arena.ints(self.arity)
        self.positions = store.arena.ints(x.capacity)
        self.seen = store.arena.words(x.words)
        self.watch(store, x, DOMAIN, 0)
        for i in range(1, self.arity):
            index = self.indexes[i] = index_of(x, values[i - 1])
            self.watch_fixed(store, self.scope[i], i)
            if index >= 0:
                self.positions[index] = i
                self.seen[index >> 6] |= cython.cast(u64, 1) << (index & 63)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        charge(store, REACT_PRICE)
        x = self.scope[0]
        if tag:
            index = self.indexes[tag]
            if self.scope[tag].min:
                return index >= 0 and assign(store, x, value_at(x, index))
            return index < 0 or not has_index(x, index) or store.remove_index(x, index)
        for w in range(x.words):
            lost = self.seen[w] & ~x.bits[w]
            if lost:
                save(store, self.seen + w)
                self.seen[w] ^= lost
            while lost:
                if not assign(store, self.scope[self.positions[(w << 6) + lowest_bit(lost)]], 0):
                    return False
                lost &= lost - 1
        return (
            x.size > 1 or not self.positions[x.first] or assign(store, self.scope[self.positions[x.first]], 1)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        for i in range(1, self.arity):
            if self.indexes[i] < 0 and not assign(store, self.scope[i], 0):
                return False
        return self.react(store, 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x = self.scope[0]
        for i in range(1, self.arity):
            flag = self.scope[i]
            if (flag == past.focus or flag == past.trigger) and self.indexes[i] >= 0 and past.is_fixed(flag):
                value = value_at(x, self.indexes[i])
                if past.low(flag) == 0 and past.equals(x, value):
                    past.cite_value(x)
                elif past.low(flag) == 0 or not past.refute_value(x, value):
                    continue
                past.cite_value(flag)
                return True
        return False


@cython.final
@cython.cclass
class ReifiedTable(Propagator):
    """Over (x, y, b), with one-word x and y: b is 1 if and only if rows[x] has y. Domain consistent."""

    rows: Words

    def __init__(self, store: Store, scope: Sequence[int], rows: Any) -> None:
        Propagator.__init__(self, store, scope)
        self.rows = cython.cast(Words, store.arena.share(rows))
        self.idempotent = True
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, truth = self.scope[0], self.scope[1], self.scope[2]
        indexes = x.word
        if truth.size > 1:
            inside: u64 = 0
            outside: u64 = 0
            while indexes:
                inside |= self.rows[lowest_bit(indexes)] & y.word
                outside |= ~self.rows[lowest_bit(indexes)] & y.word
                if inside and outside:
                    return True
                indexes &= indexes - 1
            return assign(store, truth, inside != 0) and self.retire(store)
        flip: u64 = truth.min - 1
        x_kept: u64 = 0
        y_kept: u64 = 0
        while indexes:
            partners = (self.rows[lowest_bit(indexes)] ^ flip) & y.word
            y_kept |= partners
            x_kept |= indexes & -indexes if partners else 0
            indexes &= indexes - 1
        if not store.keep_word(x, 0, x_kept):
            return False
        store.keep_word(y, 0, y_kept)
        return (x.size > 1 and y.size > 1) or self.retire(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x, y, truth = self.scope[0], self.scope[1], self.scope[2]
        if not past.is_fixed(truth):
            return False
        flip: u64 = past.low(truth) - 1
        from_x: cython.bint = past.pivot(x, y) == x
        indexes, y_word, partners = (
            past.word(x, 0) if from_x else past.free_word(x, 0),
            past.word(y, 0),
            past.cleared_mask(x),
        )
        while indexes:
            row = self.rows[lowest_bit(indexes)] ^ flip
            partners[0] |= row if from_x else indexes & -indexes if row & y_word else 0
            indexes &= indexes - 1
        past.cite_value(truth)
        past.cite_domain(x if from_x else y)
        return past.refute_indexes(y if from_x else x, partners)
