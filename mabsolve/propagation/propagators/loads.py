"""The total size of the variables that take each value: cardinality when sizes are 1, else bin packing."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    DOMAIN,
    LAST,
    RUN,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Vars,
    Words,
    assign,
    bit,
    highest_bit,
    i64,
    lowest_bit,
    overdue,
    remove,
    save,
    set_bounds,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.pacing import Pace, is_due, paced
from cython.cimports.mabsolve.propagation.propagators.sums import SUM_WORDS, add_size, clear_sums, is_sum
from cython.cimports.mabsolve.propagation.propagators.windows import values_at

BIN_PRICE = cython.declare(Price, 10)  # starting to scan the candidates of one bin
ITEM_PRICE = cython.declare(Price, 20)  # starting to pass on the change of one item


@cython.final
@cython.cclass
class Loads(Propagator):
    """scope is the items by decreasing positive size, then a load for each value of the windows.

    Each change updates the required and possible load of the bins it touches, which bound the load and
    reject or commit items. With unequal sizes, a last pass keeps the loads that are sums of candidates,
    and bounds the number of bins that the items need (Shaw, 2004).
    """

    n_items: cython.int
    n_bins: cython.int
    loads: Vars
    sizes: Longs
    n_windows: cython.int
    starts: Longs
    bin_at: Ints  # by 64 * window + bit
    value_of: Longs  # by bin
    window_of: Ints
    item_words: cython.int
    seen: Words  # trailed, like the next three. By item: the bins for which it is a candidate
    candidates: Words  # by bin: the items that may or may not go there
    required: Longs
    possible: Longs
    packing: cython.bint
    started: i64  # trailed
    dirty: Ints  # by bin
    sums: Words
    pieces: Longs
    pace: Pace

    def __init__(
        self,
        store: Store,
        scope: Sequence[int],
        sizes: Sequence[int],
        starts: Sequence[int],
        masks: Sequence[int],
    ) -> None:
        Propagator.__init__(self, store, scope)
        arena = store.arena
        self.n_items, self.n_windows = len(sizes), len(starts)
        self.n_bins = self.arity - self.n_items
        self.loads = self.scope + self.n_items
        self.sizes, self.starts = arena.longs_of(sizes), arena.longs_of(starts)
        self.bin_at, self.value_of = arena.ints(64 * len(starts)), arena.longs(self.n_bins)
        self.window_of = arena.ints(self.n_bins)
        self.item_words = (self.n_items + 63) >> 6
        self.seen = arena.words(cython.cast(i64, self.n_items) * self.n_windows)
        self.candidates = arena.words(cython.cast(i64, self.n_bins) * self.item_words)
        self.required, self.possible = arena.longs(self.n_bins), arena.longs(self.n_bins)
        self.packing = self.sizes[0] != self.sizes[self.n_items - 1]
        self.dirty = arena.ints(self.n_bins)
        if self.packing:
            self.sums, self.pieces = arena.words(SUM_WORDS), arena.longs(self.arity)
        b: i64 = 0
        for w in range(self.n_windows):
            mask: u64 = masks[w]
            for i in range(self.n_items):
                self.seen[cython.cast(i64, i) * self.n_windows + w] = mask & values_at(
                    self.scope[i], self.starts[w]
                )
            while mask:
                self.bin_at[(w << 6) + lowest_bit(mask)] = b
                self.value_of[b] = self.starts[w] + lowest_bit(mask)
                self.window_of[b] = w
                store.spend(self.n_items)
                for i in range(self.n_items):
                    if self.seen[cython.cast(i64, i) * self.n_windows + w] & bit(lowest_bit(mask)):
                        self.candidates[b * self.item_words + (i >> 6)] |= bit(i)
                        self.possible[b] += self.sizes[i]
                mask &= mask - 1
                b += 1
        self.priority = LAST
        for i in range(self.arity):
            self.watch(store, self.scope[i], DOMAIN if i < self.n_items else BOUNDS, i)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def withdraw(self, store: Store, i: cython.int, b: cython.int, placed: cython.bint) -> cython.void:
        """Item i stops being a candidate of bin b."""
        cell = self.candidates + cython.cast(i64, b) * self.item_words + (i >> 6)
        save(store, cell)
        cell[0] ^= bit(i)
        total = self.required + b if placed else self.possible + b
        save(store, total)
        total[0] += self.sizes[i] if placed else -self.sizes[i]

    @cython.cfunc
    @cython.exceptval(check=False)
    def balance(self, store: Store, b: cython.int) -> cython.bint:
        load, value = self.loads[b], self.value_of[b]
        self.dirty[b] = True
        if not set_bounds(store, load, self.required[b], self.possible[b]):
            return False
        if min(load.max - self.required[b], self.possible[b] - load.min) >= self.sizes[0]:
            return True
        candidates = self.candidates + cython.cast(i64, b) * self.item_words
        w = self.window_of[b]
        if overdue(store, BIN_PRICE + (self.n_items >> 2)):
            return False
        for block in range(self.item_words):
            while candidates[block]:
                i = (block << 6) + lowest_bit(candidates[block])
                placed: cython.bint = self.sizes[i] > self.possible[b] - load.min
                if not placed and self.sizes[i] <= load.max - self.required[b]:
                    return set_bounds(store, load, self.required[b], self.possible[b])
                if not (
                    assign(store, self.scope[i], value) if placed else remove(store, self.scope[i], value)
                ):
                    return False
                seen = self.seen + cython.cast(i64, i) * self.n_windows + w
                save(store, seen)
                seen[0] ^= bit(value - self.starts[w])
                self.withdraw(store, i, b, placed)
        return set_bounds(store, load, self.required[b], self.possible[b])

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        done: cython.int = RUN if self.packing and not store.learning else 1
        if tag >= self.n_items:
            return done if self.balance(store, tag - self.n_items) else 0
        if overdue(store, ITEM_PRICE + self.n_bins):
            return False
        x = self.scope[tag]
        seen = self.seen + cython.cast(i64, tag) * self.n_windows
        for w in range(self.n_windows):
            if not seen[w]:
                continue
            values = values_at(x, self.starts[w])
            kept: u64 = values if x.size > 1 else 0
            settled = seen[w] & ~kept
            if not settled:
                continue
            save(store, seen + w)
            seen[w] ^= settled
            while settled:
                k = lowest_bit(settled)
                settled &= settled - 1
                b = self.bin_at[(w << 6) + k]
                self.withdraw(store, tag, b, values >> k & 1)
                if not self.balance(store, b):
                    return False
        return done

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_subset_sums(self, store: Store, b: cython.int) -> cython.bint:
        load, sums, required = self.loads[b], self.sums, self.required[b]
        room = load.max - required
        if room <= 0 or room >= 64 * SUM_WORDS:
            return True
        clear_sums(sums, room)
        candidates = self.candidates + cython.cast(i64, b) * self.item_words
        for block in range(self.item_words - 1, -1, -1):
            waiting = candidates[block]
            while waiting:
                add_size(sums, room, self.sizes[(block << 6) + highest_bit(waiting)])
                waiting ^= bit(highest_bit(waiting))
                if load.min >= required and is_sum(sums, room) and is_sum(sums, load.min - required):
                    return True
        low, high = max(load.min - required, 0), room
        while low <= high and not is_sum(sums, low):
            low += 1
        while low <= high and not is_sum(sums, high):
            high -= 1
        return set_bounds(store, load, required + low, required + high)

    @cython.cfunc
    @cython.exceptval(check=False)
    def bins_suffice(self, store: Store) -> cython.bint:
        """Martello and Toth's bound L2, on equal bins: the space that a bin cannot offer is an item."""
        capacity: i64 = 0
        for b in range(self.n_bins):
            capacity = max(capacity, self.loads[b].max)
        pieces, count = self.pieces, 0
        for i in range(self.n_items):
            seen = self.seen + cython.cast(i64, i) * self.n_windows
            w = 0
            while w < self.n_windows and not seen[w]:
                w += 1
            if w < self.n_windows and self.scope[i].size > 1:
                pieces[count] = self.sizes[i]
                count += 1
        n_usable = 0
        for b in range(self.n_bins):
            piece = capacity - self.loads[b].max + self.required[b]
            if piece >= capacity:
                continue
            if overdue(store, count):
                return False
            n_usable += 1
            k = count
            while k > 0 and pieces[k - 1] < piece:
                pieces[k] = pieces[k - 1]
                k -= 1
            pieces[k] = piece
            count += 1
        n_large = 0
        while n_large < count and 2 * pieces[n_large] > capacity:
            n_large += 1
        # For each small piece in turn, the room left by the large pieces that it fits beside.
        room = (n_usable - n_large) * capacity
        sharing = n_large
        for k in range(n_large, count):
            while sharing > 0 and pieces[sharing - 1] + pieces[k] <= capacity:
                sharing -= 1
                room += capacity - pieces[sharing]
            room -= pieces[k]
            if room < 0 < pieces[k]:
                return False
        return n_large <= n_usable

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if not self.started:
            save(store, cython.address(self.started))
            self.started = 1
            for i in range(self.arity):
                if not self.react(store, i):
                    return False
        if not self.packing:
            return True
        for b in range(self.n_bins):
            if self.dirty[b]:
                self.dirty[b] = False
                if overdue(store, BIN_PRICE + (self.n_items >> 2)) or not self.keep_subset_sums(store, b):
                    return False
        pace = cython.address(self.pace)
        return not is_due(pace) or paced(pace, self.bins_suffice(store), False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def refute_bin(self, past: Past, b: cython.int) -> cython.bint:
        """Show that the items in the bin exceed its load, or that those that can come do not reach it."""
        load, value = self.loads[b], self.value_of[b]
        excess: i64 = -past.high(load) - 1
        lack: i64 = past.low(load) - 1
        x: Var
        for i in range(self.n_items):
            x = self.scope[i]
            if past.has(x, value):
                lack -= self.sizes[i]
                excess += self.sizes[i] if past.is_fixed(x) else 0
        slack = max(excess, lack)
        for i in range(self.n_items - 1 if slack >= 0 else -1, -1, -1):
            x = self.scope[i]
            before = past.count
            if excess < 0:
                past.refute_value(x, value)
            elif past.equals(x, value):
                past.cite_value(x)
            if past.count > before and self.sizes[i] <= slack:
                past.count = before
                slack -= self.sizes[i]
        if excess >= 0:
            past.cite_high(load, past.high(load) + slack)
        elif lack >= 0:
            past.cite_low(load, past.low(load) - slack)
        return slack >= 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        supposed: i64 = past.floor if past.floor == past.ceiling else past.hole
        for likely in range(1, -1, -1):
            for b in range(self.n_bins):
                if (
                    self.loads[b] == past.focus or self.value_of[b] == supposed
                ) == likely and self.refute_bin(past, b):
                    return True
        return False
