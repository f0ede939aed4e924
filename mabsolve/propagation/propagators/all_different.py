"""allDifferent, by matching (Régin, 1994) on bitsets."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    EQUAL,
    FULL,
    LAST,
    LIMIT,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Words,
    bit,
    charge,
    contains,
    has_index,
    i64,
    lowest_bit,
    next_index,
    next_value,
    overdue,
    remove,
    save,
    u64,
    value_at,
    window,
)

WIDEST_DIRECT = cython.declare(i64, 4096)
MOST_HOLDERS = cython.declare(i64, 1 << 24)
MOST_PLACES = cython.declare(i64, 1 << 16)  # the atoms of the clauses of one permutation

HOLDER_PRICE = cython.declare(Price, 2)  # each entry of `holders` that a fixed value reads
TERM_PRICE = cython.declare(Price, 3)  # testing one term against a value, or a set of values
CALL_PRICE = cython.declare(Price, 20)  # a call of `AllDifferent.propagate`
UNFIXED_PRICE = cython.declare(Price, 4)  # each unfixed variable, when the members are listed
MEMBER_PRICE = cython.declare(Price, 25)  # reading and matching one member
MASK_WORD_PRICE = cython.declare(Price, 2)  # each word of a member's mask, in one pass over them
AUGMENT_PRICE = cython.declare(Price, 20)  # each member on the search for an augmenting path
PRUNE_PRICE = cython.declare(Price, 10)  # removing the values of Hall sets from one variable
WORD_PRICE = cython.declare(Price, 4)  # each word of a mask, in either of those two
COMPONENT_WORD_PRICE = cython.declare(Price, 10)  # each word of a strongly connected component


@cython.cclass
class DistinctValues(Propagator):
    """The terms scope[i] + offsets[i] differ, but for the excepted values. Removes each fixed value."""

    offsets: Longs
    excepted: Longs
    n_excepted: cython.int
    free: Ints  # positions; the first n_free have not been seen fixed
    place: Ints
    n_free: i64
    lowest: i64
    highest: i64
    holders: Ints  # where domains are sparse: (position, index) pairs, by value
    holders_start: Ints

    def __init__(
        self, store: Store, scope: Sequence[int], offsets: Sequence[int], excepted: Sequence[int]
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.offsets = store.arena.longs_of(offsets)
        self.excepted = store.arena.longs_of(excepted)
        self.n_excepted = len(excepted)
        self.free = store.arena.ints_of(range(self.arity))
        self.place = store.arena.ints_of(range(self.arity))
        self.n_free = self.arity
        self.lowest, self.highest = LIMIT, -LIMIT
        sparse, bitsets = 0, 0
        values: i64 = 0
        for i in range(self.arity):
            x = self.scope[i]
            self.watch_fixed(store, x, i)
            self.lowest = min(self.lowest, x.min + self.offsets[i])
            self.highest = max(self.highest, x.max + self.offsets[i])
            sparse += 1 if x.values else 0
            bitsets += 1 if x.bits else 0
            values += x.capacity
        if (
            bitsets == self.arity
            and 2 * sparse > self.arity
            and self.highest - self.lowest < 1 << 16
            and values < MOST_HOLDERS
        ):
            self.list_holders(store)

    @cython.cfunc
    def list_holders(self, store: Store) -> cython.int:
        span = self.highest - self.lowest + 1
        start = self.holders_start = store.arena.ints(span + 2)
        for filling in range(2):
            for i in range(self.arity):
                x = self.scope[i]
                index = x.first
                while index >= 0:
                    number = value_at(x, index) + self.offsets[i] - self.lowest
                    if filling:
                        self.holders[start[number + 1]], self.holders[start[number + 1] + 1] = i, index
                    start[number + 2 - filling] += 2
                    index = next_index(x, index)
            if not filling:
                for number in range(span):
                    start[number + 2] += start[number + 1]
                self.holders = store.arena.ints(start[span + 1])
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        save(store, cython.address(self.n_free))
        self.n_free -= 1
        moved = self.free[self.n_free]
        self.free[self.place[tag]], self.place[moved] = moved, self.place[tag]
        self.free[self.n_free], self.place[tag] = tag, self.n_free
        value = self.scope[tag].min + self.offsets[tag]
        for k in range(self.n_excepted):
            if value == self.excepted[k]:
                return True
        if self.holders:
            first, end = self.holders_start[value - self.lowest], self.holders_start[value - self.lowest + 1]
            charge(store, HOLDER_PRICE * (end - first))
            for k in range(first, end, 2):
                x, index = self.scope[self.holders[k]], self.holders[k + 1]
                if self.holders[k] != tag and has_index(x, index) and not store.remove_index(x, index):
                    return False
            return True
        if overdue(store, TERM_PRICE * (self.n_free + self.n_excepted)):
            return False
        for k in range(self.n_free):
            x, own = self.scope[self.free[k]], value - self.offsets[self.free[k]]
            if x.words == 1 and not x.values:
                # Both tests are one expression, so that the CPU has only one branch to predict.
                offset = cython.cast(u64, own - x.base)
                if (x.word >> (offset & 63)) & (offset < 64) and not store.remove_index(x, offset):
                    return False
            elif contains(x, own) and not store.discard(x, own):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        """The reason is that the trigger's term had taken the value that the pruned term lost."""
        value: i64 = LIMIT
        for i in range(self.arity):
            x = self.scope[i]
            if (x == past.focus or x == past.trigger) and past.is_fixed(x):
                past.cite_value(x)
                if value != LIMIT:
                    return value == past.low(x) + self.offsets[i]
                value = past.low(x) + self.offsets[i]
        return False


@cython.final
@cython.cclass
class AllDifferent(DistinctValues):
    """Also removes the values of Hall sets. Domain consistent over distinct variables.

    Only variables with few values, the members, can lie in a Hall set, so only they are matched. Values get
    numbers: their distance from the lowest or, when they are far apart, numbers in order of appearance.
    """

    words: cython.int
    room: cython.int  # for numbers
    direct: cython.bint
    named: Longs  # number -> value, when not direct
    table: Ints  # a hash table of numbers
    n_named: cython.int
    partners: Longs  # by position: the value it was last matched to
    counts: Ints
    members: Ints  # positions
    masks: Words  # by position: its values' numbers
    matched: Ints  # by position: a number
    owner: Ints  # by number: a position
    parent: Ints
    stack: Ints
    taken: Words
    reached: Words
    component: Words

    def __init__(
        self, store: Store, scope: Sequence[int], offsets: Sequence[int], excepted: Sequence[int]
    ) -> None:
        DistinctValues.__init__(self, store, scope, offsets, excepted)
        n, arena = self.arity, store.arena
        total: i64 = 0
        for i in range(n):
            x = self.scope[i]
            total += min(x.size, n)
            self.watch(store, x, DOMAIN).threshold = n - 1
        self.direct = self.highest - self.lowest < max(WIDEST_DIRECT, 2 * n)
        self.room = self.highest - self.lowest + 1 if self.direct else min(total, max(WIDEST_DIRECT, 2 * n))
        self.words = (self.room + 63) >> 6
        if not self.direct:
            self.named = arena.longs(self.room)
            self.table = arena.ints(2 * self.room)
        self.partners = arena.longs(n)
        self.counts = arena.ints(n + 1)
        self.members = arena.ints(n)
        self.masks = arena.words(n * cython.cast(i64, self.words))
        self.matched = arena.ints(n)
        self.stack = arena.ints(n)
        self.owner = arena.ints(self.room)
        self.parent = arena.ints(self.room)
        self.taken = arena.words(self.words)
        self.reached = arena.words(self.words)
        self.component = arena.words(self.words)
        self.priority, self.price = LAST, CALL_PRICE
        self.idempotent = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        count = self.gather()
        steps = MASK_WORD_PRICE * cython.cast(i64, count) * self.words
        hashing = 0 if self.direct or not count else self.room
        charge(store, UNFIXED_PRICE * self.n_free + MEMBER_PRICE * count + steps + hashing)
        if count == 0:
            return True
        if not self.match(store, count):
            return False
        count = self.keep_saturated(store, count)
        if count == 0 or overdue(store, steps):
            return count == 0
        for k in range(self.n_free):
            i = self.free[k]
            if self.matched[i] < 0 and (
                overdue(
                    store,
                    PRUNE_PRICE
                    + WORD_PRICE * self.words
                    + (self.scope[i].size if self.scope[i].values or not self.direct else 0),
                )
                or not self.remove_all(store, i, self.taken, 0)
            ):
                return False
        while count and not overdue(store, COMPONENT_WORD_PRICE * self.words + count):
            count = self.close_component(store, count)
        return count == 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mask_of(self, i: cython.int) -> Words:
        return self.masks + cython.cast(i64, i) * self.words

    @cython.cfunc
    @cython.exceptval(check=False)
    def gather(self) -> cython.int:
        """List the members and their masks. A Hall set of k values needs k domains of at most k values."""
        n, counts = self.n_free, self.counts
        for k in range(n + 1):
            counts[k] = 0
        for k in range(n):
            counts[min(self.scope[self.free[k]].size, n)] += 1
        largest, smaller = 0, 0
        for k in range(1, n):
            smaller += counts[k]
            if smaller >= k:
                largest = k
        if largest == 0:
            return 0
        if not self.direct:
            self.n_named = 0
            for k in range(2 * self.room):
                self.table[k] = -1
        count: cython.int = 0
        for k in range(n):
            i = self.free[k]
            self.matched[i] = -1
            if self.scope[i].size <= largest and self.read_mask(i):
                self.members[count] = i
                count += 1
        return count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def read_mask(self, i: cython.int) -> cython.bint:
        x, mask = self.scope[i], self.mask_of(i)
        for k in range(self.n_excepted):
            if contains(x, self.excepted[k] - self.offsets[i]):
                return False
        if self.direct and x.bits and not x.values:
            for w in range(self.words):
                mask[w] = window(x, self.lowest - self.offsets[i] + (w << 6))
            return True
        if not self.direct and self.n_named + x.size > self.room:
            return False
        for w in range(self.words):
            mask[w] = 0
        if self.direct and x.values:
            shift = self.offsets[i] - self.lowest
            for w in range(x.first >> 6, (x.last >> 6) + 1):
                indexes = x.bits[w]
                while indexes:
                    distance = x.values[(w << 6) + lowest_bit(indexes)] + shift
                    mask[distance >> 6] |= bit(distance)
                    indexes &= indexes - 1
            return True
        value = x.min
        while value < LIMIT:
            number = self.number_of(value + self.offsets[i])
            mask[number >> 6] |= bit(number)
            value = next_value(x, value)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def number_of(self, value: i64) -> cython.int:
        if self.direct:
            return value - self.lowest
        slot: u64 = (cython.cast(u64, value) * cython.cast(u64, 1327217885) >> 8) % (2 * self.room)
        while self.table[slot] >= 0 and self.named[self.table[slot]] != value:
            slot = (slot + 1) % (2 * self.room)
        if self.table[slot] < 0:
            self.table[slot] = self.n_named
            self.named[self.n_named] = value
            self.n_named += 1
        return self.table[slot]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value_of(self, number: cython.int) -> i64:
        return self.lowest + number if self.direct else self.named[number]

    @cython.cfunc
    @cython.exceptval(check=False)
    def match(self, store: Store, count: cython.int) -> cython.bint:
        """Give each member a value of its own, starting from the last matching."""
        for w in range(self.words):
            self.taken[w] = 0
        for k in range(count):
            i = self.members[k]
            if contains(self.scope[i], self.partners[i] - self.offsets[i]):
                number = self.number_of(self.partners[i])
                if not self.taken[number >> 6] & bit(number):
                    self.taken[number >> 6] |= bit(number)
                    self.matched[i], self.owner[number] = number, i
        for k in range(count):
            if self.matched[self.members[k]] < 0 and not self.augment(store, self.members[k]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def augment(self, store: Store, root: cython.int) -> cython.bint:
        for w in range(self.words):
            self.reached[w] = 0
        self.stack[0] = root
        head, tail = 0, 1
        while head < tail and not overdue(store, AUGMENT_PRICE + WORD_PRICE * self.words):
            i = self.stack[head]
            head += 1
            mask = self.mask_of(i)
            for w in range(self.words):
                if mask[w] & ~self.taken[w]:
                    number = (w << 6) + lowest_bit(mask[w] & ~self.taken[w])
                    self.taken[w] |= bit(number)
                    while True:
                        self.owner[number], self.partners[i] = i, self.value_of(number)
                        self.matched[i], number = number, self.matched[i]
                        if i == root:
                            return True
                        i = self.parent[number]
            for w in range(self.words):
                fresh = mask[w] & ~self.reached[w]
                self.reached[w] |= fresh
                while fresh:
                    number = (w << 6) + lowest_bit(fresh)
                    fresh &= fresh - 1
                    self.parent[number] = i
                    self.stack[tail] = self.owner[number]
                    tail += 1
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def meets(self, i: cython.int, numbers: Words, flip: u64) -> cython.bint:
        mask = self.mask_of(i)
        for w in range(self.words):
            if mask[w] & (numbers[w] ^ flip):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_saturated(self, store: Store, count: cython.int) -> cython.int:
        """Drop the members that can reach a free value. `taken` is then the union of the Hall sets."""
        before = count + 1
        member_price: i64 = TERM_PRICE + (self.words >> 2)
        while count < before and not overdue(store, count * member_price):
            before = count
            for k in range(count - 1, -1, -1):
                i = self.members[k]
                if self.meets(i, self.taken, FULL):
                    self.taken[self.matched[i] >> 6] ^= bit(self.matched[i])
                    self.matched[i] = -1
                    count -= 1
                    self.members[k] = self.members[count]
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_all(self, store: Store, i: cython.int, numbers: Words, flip: u64) -> cython.bint:
        """Remove these numbers from position i; with `flip`, all the others from a member."""
        x, offset = self.scope[i], self.offsets[i]
        if self.direct and x.values:
            index = x.first
            while index >= 0:
                number = x.values[index] + offset - self.lowest
                if (numbers[number >> 6] ^ flip) & bit(number) and not store.remove_index(x, index):
                    return False
                index = next_index(x, index)
            return True
        for w in range(self.words):
            lost = numbers[w] ^ flip
            if flip:
                lost &= self.mask_of(i)[w]
            elif self.direct and lost:
                lost &= window(x, self.lowest - offset + (w << 6))
            while lost:
                if not remove(store, x, self.value_of((w << 6) + lowest_bit(lost)) - offset):
                    return False
                lost &= lost - 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def close_component(self, store: Store, count: cython.int) -> cython.int:
        """Confine the first member's strongly connected component to its values. Return the members left."""
        root = self.members[0]
        for w in range(self.words):
            self.reached[w] = self.component[w] = 0
        self.reached[self.matched[root] >> 6] = self.component[self.matched[root] >> 6] = bit(
            self.matched[root]
        )
        self.stack[0] = root
        head, tail = 0, 1
        while head < tail < count:
            mask = self.mask_of(self.stack[head])
            head += 1
            for w in range(self.words):
                fresh = mask[w] & self.taken[w] & ~self.reached[w]
                self.reached[w] |= fresh
                while fresh:
                    self.stack[tail] = self.owner[(w << 6) + lowest_bit(fresh)]
                    tail += 1
                    fresh &= fresh - 1
        size, before = 1, 0
        while before < size < tail:
            if overdue(store, cython.cast(i64, tail) * (TERM_PRICE + (self.words >> 2))):
                return count
            before = size
            for k in range(size, tail):
                i = self.stack[k]
                if self.meets(i, self.component, 0):
                    self.component[self.matched[i] >> 6] |= bit(self.matched[i])
                    self.stack[k] = self.stack[size]
                    self.stack[size] = i
                    size += 1
        for w in range(self.words):
            self.taken[w] &= ~self.component[w]
        for k in range(count - 1, -1, -1):
            i = self.members[k]
            if self.component[self.matched[i] >> 6] & bit(self.matched[i]):
                if self.meets(i, self.component, FULL):
                    self.remove_all(store, i, self.component, FULL)
                count -= 1
                self.members[k] = self.members[count]
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return tag >= 0

    def clauses(self) -> list[list[tuple[int, int, int]]]:
        """In a permutation, some term takes each value. With these, analysis finds the Hall sets it needs."""
        places: dict[int, list[tuple[int, int, int]]] = {}
        count: i64 = 0
        for i in range(self.arity):
            x = self.scope[i]
            count += x.size
            if self.n_excepted or x.size > self.arity or count > MOST_PLACES:
                return []
            value = x.min
            while value < LIMIT:
                places.setdefault(value + self.offsets[i], []).append((x.id, EQUAL, value))
                value = next_value(x, value)
        return list(places.values()) if len(places) == self.arity else []
