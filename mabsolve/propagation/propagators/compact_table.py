"""Tables of any arity: Compact-Table (Demeulenaere et al., 2016; Verhaeghe et al., 2017)."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    FULL,
    LATER,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Words,
    bit,
    charge,
    i64,
    lowest_bit,
    next_index,
    overdue,
    popcount,
    previous_index,
    save,
    set_max,
    u64,
    value_at,
)

UPDATE_PRICE = cython.declare(Price, 50)  # updating the live tuples for one changed column
FILTER_PRICE = cython.declare(Price, 20)  # starting to filter one column
VALUE_PRICE = cython.declare(Price, 4)  # looking up the row of one value
EXPLAINED_WORD_PRICE = cython.declare(Price, 40)  # each word of a domain, in an explanation
SMALL_UPDATE_PRICE = cython.declare(Price, 12)  # `SmallTable`: an update for one changed column
SMALL_FILTER_PRICE = cython.declare(Price, 5)  # `SmallTable`: starting to filter one column
SMALL_VALUE_PRICE = cython.declare(Price, 2)  # `SmallTable`: each value, in either of those


@cython.cclass
class Table(Propagator):
    """Row first_row[i] + a is the set of tuples with index a in column i, and the row after a column's last
    is the set with a star there. Each row is kept as its non-zero words, and whole if memory allows.
    """

    first_row: Ints
    row_start: Longs
    entry_word: Ints
    entry_mask: Words
    whole: Words
    tuples: i64
    words: cython.int
    at_root: Words  # for explanations: the tuples that the root allowed at `root_clock`
    root_clock: i64
    first_left: cython.int  # while explaining: the words that may hold a tuple not yet ruled out
    end_left: cython.int

    def __init__(self, store: Store, scope: Sequence[int], rows: Any) -> None:
        Propagator.__init__(self, store, scope)
        arena = store.arena
        self.first_row = cython.cast(Ints, arena.share(rows.first_row))
        self.row_start = cython.cast(Longs, arena.share(rows.row_start))
        self.entry_word = cython.cast(Ints, arena.share(rows.entry_word))
        self.entry_mask = cython.cast(Words, arena.share(rows.entry_mask))
        if rows.whole is not None:
            self.whole = cython.cast(Words, arena.share(rows.whole))
        self.tuples = rows.tuples
        self.words = (self.tuples + 63) >> 6
        self.at_root, self.root_clock = arena.words(self.words), -1

    @cython.final
    @cython.cfunc
    @cython.exceptval(check=False)
    def strike(self, row: i64, left: Words) -> cython.bint:
        """Take the tuples of a row out of `left`, and return whether it had one."""
        struck: u64 = 0
        if self.whole and self.end_left - self.first_left < self.row_start[row + 1] - self.row_start[row]:
            for w in range(self.first_left, self.end_left):
                struck |= left[w] & self.whole[row * self.words + w]
                left[w] &= ~self.whole[row * self.words + w]
        else:
            for k in range(self.row_start[row], self.row_start[row + 1]):
                struck |= left[self.entry_word[k]] & self.entry_mask[k]
                left[self.entry_word[k]] &= ~self.entry_mask[k]
        while self.first_left < self.end_left and not left[self.first_left]:
            self.first_left += 1
        while self.first_left < self.end_left and not left[self.end_left - 1]:
            self.end_left -= 1
        return struck != 0

    @cython.final
    @cython.cfunc
    @cython.exceptval(check=False)
    def strike_all(self, i: cython.int, w: cython.int, indexes: u64, left: Words) -> u64:
        """Strike these indexes, of word w, in column i. Return those that had a tuple left."""
        useful: u64 = 0
        while indexes and self.first_left < self.end_left:
            if self.strike(self.first_row[i] + (w << 6) + lowest_bit(indexes), left):
                useful |= indexes & -indexes
            indexes &= indexes - 1
        return useful

    @cython.final
    @cython.cfunc
    @cython.exceptval(check=False)
    def list_supposed(self, past: Past, left: Words) -> cython.void:
        """Put in `left`, which is clear, the tuples that the root and the supposition allow."""
        x: Var
        if self.root_clock != past.log.root_clock:
            self.root_clock, self.first_left, self.end_left = past.log.root_clock, 0, self.words
            for w in range(self.words):
                self.at_root[w] = FULL if w < self.tuples >> 6 else bit(self.tuples) - 1
            for i in range(self.arity):
                x = self.scope[i]
                for w in range(x.words):
                    used: u64 = FULL >> max(64 * (w + 1) - x.capacity, 0)
                    self.strike_all(i, w, used & ~past.histories[x.id].root_bits[w], self.at_root)
        self.first_left, self.end_left = 0, self.words
        for i in range(self.arity):
            x = self.scope[i]
            if x == past.focus:
                self.add_row(self.first_row[i] + x.capacity, left)
                for w in range(x.words):
                    indexes = past.free_word(x, w)
                    while indexes:
                        self.add_row(self.first_row[i] + (w << 6) + lowest_bit(indexes), left)
                        indexes &= indexes - 1
                return
        for w in range(self.words):
            left[w] = self.at_root[w]

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_row(self, row: i64, left: Words) -> cython.void:
        for k in range(self.row_start[row], self.row_start[row + 1]):
            left[self.entry_word[k]] |= self.entry_mask[k] & self.at_root[self.entry_word[k]]

    @cython.final
    @cython.cfunc
    @cython.exceptval(check=False)
    def refute_tuples(self, past: Past, left: Words) -> cython.bint:
        """Cite lost values, oldest changes first, until they cover the tuples. `left` is left clear."""
        self.list_supposed(past, left)
        for turn in range(3):
            for i in range(self.arity):
                x = self.scope[i]
                if (
                    turn == (2 if x == past.focus else 1 if x == past.trigger else 0)
                    and self.first_left < self.end_left
                ):
                    for w in range(x.words):
                        lost = past.free_word(x, w) & ~past.word(x, w)
                        row_price: i64 = VALUE_PRICE + self.words
                        charge(past.log.store, EXPLAINED_WORD_PRICE + popcount(lost) * row_price)
                        past.mask[w] = self.strike_all(i, w, lost, left)
                    past.cite_absent_indexes(x, past.mask)
        uncovered: u64 = 0
        for w in range(self.first_left, self.end_left):
            uncovered |= left[w]
            left[w] = 0
        return uncovered == 0


@cython.cclass
class LiveTuples(Table):
    """The tuples whose values are all still present, as a reversible sparse bitset."""

    live: Words
    nonzero: Ints  # the first n_nonzero entries are the non-zero words of `live`
    n_nonzero: i64
    scratch: Words  # all zero between updates
    sizes: Longs  # of the domains at the last update
    seen: Words  # their bits
    seen_start: Ints

    def __init__(self, store: Store, scope: Sequence[int], rows: Any) -> None:
        Table.__init__(self, store, scope, rows)
        arena = store.arena
        if rows.starred and isinstance(self, NegativeTable):
            raise ValueError("a negative table cannot count the tuples of a star")
        self.n_nonzero = self.words
        self.live = arena.words(self.words)
        self.scratch = arena.words(self.words)
        self.nonzero = arena.ints(self.words)
        for w in range(self.words):
            self.live[w] = FULL if w < self.tuples >> 6 else bit(self.tuples) - 1
            self.nonzero[w] = w
        self.sizes = arena.longs(self.arity)
        self.seen_start = arena.ints(self.arity + 1)
        for i in range(self.arity):
            self.sizes[i] = self.scope[i].size
            self.seen_start[i + 1] = self.seen_start[i] + self.scope[i].words
        self.seen = arena.words(self.seen_start[self.arity])
        for i in range(self.arity):
            for w in range(self.scope[i].words):
                self.seen[self.seen_start[i] + w] = self.scope[i].bits[w]
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def cells(self, i: cython.int) -> i64:
        """The entries of column i, which bound the steps of an update."""
        return self.row_start[self.first_row[i + 1]] - self.row_start[self.first_row[i]]

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def collect(self, row: i64) -> cython.void:
        """Add a row to `scratch`, on the live words at least."""
        scratch, start, end = self.scratch, self.row_start[row], self.row_start[row + 1]
        if self.whole and self.n_nonzero < end - start:
            whole, nonzero = self.whole + row * self.words, self.nonzero
            for k in range(self.n_nonzero):
                scratch[nonzero[k]] |= whole[nonzero[k]]
        else:
            for k in range(start, end):
                scratch[self.entry_word[k]] |= self.entry_mask[k] & self.live[self.entry_word[k]]

    @cython.final
    @cython.cfunc
    @cython.exceptval(check=False)
    def update(self, store: Store, i: cython.int) -> cython.void:
        """Drop the tuples that column i no longer allows, from whichever is fewer: values lost or left."""
        x, seen = self.scope[i], self.seen + self.seen_start[i]
        by_lost: cython.bint = self.sizes[i] - x.size < x.size
        for w in range(x.words):
            indexes = seen[w] ^ x.bits[w] if by_lost else x.bits[w]
            while indexes:
                self.collect(self.first_row[i] + (w << 6) + lowest_bit(indexes))
                indexes &= indexes - 1
        if not by_lost:
            self.collect(self.first_row[i] + x.capacity)
        self.remember(store, i)
        flip: u64 = FULL if by_lost else 0
        count = self.n_nonzero
        for k in range(count - 1, -1, -1):
            w = self.nonzero[k]
            kept = self.live[w] & (self.scratch[w] ^ flip)
            self.scratch[w] = 0
            if kept != self.live[w]:
                save(store, self.live + w)
                self.live[w] = kept
                if kept == 0:
                    count -= 1
                    self.nonzero[k] = self.nonzero[count]
                    self.nonzero[count] = w
        if count != self.n_nonzero:
            save(store, cython.address(self.n_nonzero))
            self.n_nonzero = count

    @cython.final
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def remember(self, store: Store, i: cython.int) -> cython.void:
        x, seen = self.scope[i], self.seen + self.seen_start[i]
        save(store, self.sizes + i)
        self.sizes[i] = x.size
        if x.size > 1:
            for w in range(x.words):
                if seen[w] != x.bits[w]:
                    save(store, seen + w)
                    seen[w] = x.bits[w]


@cython.final
@cython.cclass
class CompactTable(LiveTuples):
    """The variables, which are distinct, form one of the tuples. Domain consistent."""

    residues: Ints  # by row: the entry where a live tuple was last found
    filtered: i64  # trailed

    def __init__(self, store: Store, scope: Sequence[int], rows: Any) -> None:
        LiveTuples.__init__(self, store, scope, rows)
        self.residues = store.arena.ints(self.first_row[self.arity])
        self.idempotent = True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_supported(self, row: i64) -> cython.bint:
        start, end = self.row_start[row], self.row_start[row + 1]
        if start == end:
            return False
        k = start + self.residues[row]
        if self.entry_mask[k] & self.live[self.entry_word[k]]:
            return True
        if self.whole and self.n_nonzero < end - start:
            whole = self.whole + row * self.words
            for k in range(self.n_nonzero):
                if whole[self.nonzero[k]] & self.live[self.nonzero[k]]:
                    return True
            return False
        for k in range(start, end):
            if self.entry_mask[k] & self.live[self.entry_word[k]]:
                self.residues[row] = k - start
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        changes, changed = 0, -1
        for i in range(self.arity):
            if self.scope[i].size != self.sizes[i]:
                self.update(store, i)
                if self.n_nonzero == 0 or overdue(store, UPDATE_PRICE + (self.cells(i) >> 2)):
                    return False
                changes += 1
                changed = i
        if changes != 1 or not self.filtered:
            changed = -1
        if not self.filtered:
            save(store, cython.address(self.filtered))
            self.filtered = 1
        for i in range(self.arity):
            x, first = self.scope[i], self.first_row[i]
            if x.size == 1 or i == changed or self.is_supported(first + x.capacity):
                continue
            if overdue(store, FILTER_PRICE + VALUE_PRICE * x.size + (self.cells(i) >> 3)):
                return False
            if store.learning and x.words > 1:
                # Word by word, a run lost at the top would be logged as holes.
                last = x.last
                while last > x.first and not self.is_supported(first + last):
                    last = previous_index(x, last)
                set_max(store, x, value_at(x, last))
            for w in range(x.first >> 6, (x.last >> 6) + 1):
                indexes = kept = x.bits[w]
                while indexes:
                    if not self.is_supported(first + (w << 6) + lowest_bit(indexes)):
                        kept ^= bit(lowest_bit(indexes))
                    indexes &= indexes - 1
                if kept != x.bits[w] and not store.keep_word(x, w, kept):
                    return False
            if x.size != self.sizes[i]:
                self.remember(store, i)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        return self.refute_tuples(past, self.scratch)


@cython.final
@cython.cclass
class NegativeTable(LiveTuples):
    """The variables form none of the tuples, which are distinct and have no star. Domain consistent.

    A value goes when the live tuples that hold it are as many as the combinations of the other domains.
    """

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        for i in range(self.arity):
            if self.scope[i].size != self.sizes[i]:
                self.update(store, i)
        if self.n_nonzero == 0:
            return self.retire(store)
        for i in range(self.arity):
            if overdue(store, self.arity + self.cells(i)):
                return False
            others: i64 = 1
            for j in range(self.arity):
                if j != i and others <= 64 * self.n_nonzero:
                    others *= self.sizes[j]
            x = self.scope[i]
            a = x.first if others <= 64 * self.n_nonzero else -1
            while a >= 0:
                row = self.first_row[i] + a
                count: i64 = 0
                for k in range(self.row_start[row], self.row_start[row + 1]):
                    count += popcount(self.entry_mask[k] & self.live[self.entry_word[k]])
                if count == others and not store.remove_index(x, a):
                    return False
                a = next_index(x, a)
        return True


@cython.final
@cython.cclass
class SmallTable(Table):
    """Compact-Table for at most 64 tuples over one-word domains: the live tuples are one word."""

    live: u64

    def __init__(self, store: Store, scope: Sequence[int], rows: Any) -> None:
        Table.__init__(self, store, scope, rows)
        self.live = FULL >> (64 - self.tuples)
        for i in range(self.arity):
            self.watch(store, self.scope[i], DOMAIN, i)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        x, rows = self.scope[tag], self.whole + self.first_row[tag]
        charge(store, SMALL_UPDATE_PRICE + SMALL_VALUE_PRICE * x.size)
        lost, indexes = self.live & ~rows[x.capacity], x.word
        while indexes and lost:
            lost &= ~rows[lowest_bit(indexes)]
            indexes &= indexes - 1
        if lost == 0:
            return True
        if lost == self.live:
            return False
        save(store, cython.address(self.live))
        self.live ^= lost
        return self.filter(store, tag)

    @cython.cfunc
    @cython.exceptval(check=False)
    def filter(self, store: Store, skipped: cython.int) -> cython.bint:
        live = self.live
        for i in range(self.arity):
            x, rows = self.scope[i], self.whole + self.first_row[i]
            if x.size == 1 or i == skipped or rows[x.capacity] & live:
                continue
            charge(store, SMALL_FILTER_PRICE + SMALL_VALUE_PRICE * x.size)
            indexes = kept = x.word
            while indexes:
                if not rows[lowest_bit(indexes)] & live:
                    kept ^= bit(lowest_bit(indexes))
                indexes &= indexes - 1
            if kept != x.word and not store.keep_word(x, 0, kept):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return self.filter(store, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        left: u64 = 0
        return self.refute_tuples(past, cython.address(left))
