"""Nogoods from restarts, with two watched literals."""

from collections.abc import Collection

import cython
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.mabsolve.engines.nogoods import (
    Bucket,
    Buckets,
    Literal,
    Literals,
    Nogood,
    Watcher,
    is_true,
    refute,
)
from cython.cimports.mabsolve.propagation.kernel import (
    AT_MOST,
    BOUNDS,
    EQUAL,
    Arena,
    Price,
    Propagator,
    Store,
    charge,
    contains,
    i64,
    remove,
)

SPLIT_ABOVE = 1 << 16
"""Search halves a larger domain, since refuting its values one by one would never end."""

REACT_PRICE = cython.declare(Price, 8)  # the change of one watched variable
WATCHER_PRICE = cython.declare(Price, 3)  # testing the blocker of one watcher
NOGOOD_PRICE = cython.declare(Price, 15)  # reading the two watched literals of a nogood
REWATCH_PRICE = cython.declare(Price, 20)  # moving a watch, or refuting the last literal
LITERAL_PRICE = cython.declare(Price, 3)  # each literal passed in the search for one to watch


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def literal_at(nogood: cython.pointer[Nogood], position: cython.int) -> Literals:
    literal: Literals = cython.address(nogood.last) if position == nogood.length else nogood.prefix + position
    return literal


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_false(literal: Literals) -> cython.bint:
    x = literal.variable
    if literal.relation == EQUAL:
        return not contains(x, literal.value)
    return x.min > literal.value if literal.relation == AT_MOST else x.max < literal.value


class Nogoods(Propagator):
    """Reduced nld-nogoods (Lecoutre, Sais, Tabary and Vidal, 2007).

    Each refuted decision of the last branch, with the positive decisions before it, is a nogood.
    """

    def __init__(self, store: Store, objective: Collection[int]) -> None:
        """Only the objective's variables, and those that are split, may be in a literal that is a bound."""
        Propagator.__init__(self, store, ())
        self.arena = Arena()
        self.first_bucket = self.arena.ints(store.n_variables)
        self.masks = self.arena.ints(store.n_variables)
        self.count = 0
        self.exhausted = False
        self.units: list[tuple[int, int]] = []
        total: i64 = 0
        for i in range(store.n_variables):
            x = store.variables + i
            while self.masks[i] < min(x.max - x.min, 63):
                self.masks[i] = 2 * self.masks[i] + 1
            self.first_bucket[i] = total
            total += self.masks[i] + 2
            if x.size > SPLIT_ABOVE or i in objective:
                self.watch(store, x, BOUNDS, i)
            elif x.size > 1:
                self.watch_fixed(store, x, i)
        # Not from the arena, which the garbage collector may free before __dealloc__ reads the buckets.
        self.buckets = cython.cast(Buckets, calloc(total + 1, cython.sizeof(Bucket)))
        if not self.buckets:
            raise MemoryError
        self.n_buckets = total

    def __dealloc__(self) -> None:
        for i in range(self.n_buckets):
            free(self.buckets[i].items)
        free(self.buckets)

    def bucket(self, literal: Literals) -> Buckets:
        x = literal.variable.id
        offset = 1 + (literal.value & self.masks[x]) if literal.relation == EQUAL else 0
        return self.buckets + self.first_bucket[x] + offset

    def enlist(self, nogood: cython.pointer[Nogood], side: cython.int) -> None:
        bucket = self.bucket(literal_at(nogood, nogood.watched[side]))
        if bucket.count == bucket.room:
            larger = realloc(bucket.items, (2 * bucket.room + 4) * cython.sizeof(Watcher))
            if not larger:
                self.exhausted = True
                return
            bucket.items = cython.cast(cython.pointer[Watcher], larger)
            bucket.room = 2 * bucket.room + 4
        bucket.items[bucket.count].nogood = nogood
        bucket.items[bucket.count].side = side
        other = literal_at(nogood, nogood.watched[1 - side])
        bucket.items[bucket.count].blocker = other.variable if other.relation == EQUAL else cython.NULL
        bucket.items[bucket.count].value = other.value
        bucket.count += 1

    def react(self, store: Store, tag: cython.int) -> cython.int:
        x = store.variables + tag
        charge(store, REACT_PRICE)
        bounds = self.buckets + self.first_bucket[tag]
        if bounds.count and not self.visit(store, bounds):
            return False
        return x.size > 1 or self.visit(store, bounds + 1 + (x.min & self.masks[tag]))

    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        """The nogoods can sleep: they only rule out subtrees that have no solution which is still wanted."""
        return False

    def visit(self, store: Store, bucket: Buckets) -> cython.bint:
        charge(store, WATCHER_PRICE * bucket.count)
        for i in range(bucket.count - 1, -1, -1):
            if bucket.items[i].blocker and not contains(bucket.items[i].blocker, bucket.items[i].value):
                continue
            charge(store, NOGOOD_PRICE)
            nogood, side = bucket.items[i].nogood, bucket.items[i].side
            other = literal_at(nogood, nogood.watched[1 - side])
            if is_false(other) or not is_true(literal_at(nogood, nogood.watched[side])):
                continue
            position = nogood.length
            while position >= 0 and (
                position == nogood.watched[1 - side] or is_true(literal_at(nogood, position))
            ):
                position -= 1
            charge(store, REWATCH_PRICE + LITERAL_PRICE * (nogood.length - position))
            if position >= 0:
                bucket.count -= 1
                bucket.items[i] = bucket.items[bucket.count]
                nogood.watched[side] = position
                self.enlist(nogood, side)
                store.trail.exhausted |= self.exhausted
            elif not refute(store, other):
                return False
        return True

    def add(self, store: Store, prefix: Literals, length: cython.int, last: Literals) -> cython.int:
        """Add a nogood at the root, and return False if it fails there. `prefix` must outlive it."""
        candidate = cython.declare(Nogood)
        candidate.prefix, candidate.length, candidate.last = prefix, length, last[0]
        undecided: cython.int = 0
        for position in range(length, -1, -1):
            literal = literal_at(cython.address(candidate), position)
            if is_false(literal):
                return True
            if not is_true(literal):
                candidate.watched[undecided] = position
                undecided += 1
                if undecided == 2:
                    break
        if undecided < 2:
            return undecided and refute(store, literal_at(cython.address(candidate), candidate.watched[0]))
        nogood = cython.cast(cython.pointer[Nogood], self.arena.block(cython.sizeof(Nogood)))
        nogood[0] = candidate
        self.enlist(nogood, 0)
        self.enlist(nogood, 1)
        if self.exhausted:
            raise MemoryError
        self.count += 1
        return True

    def record(self, store: Store, branch: Literals, length: cython.int, least: i64 = 0) -> cython.int:
        """Add the nogoods of a branch at the root, and return False if one fails there.

        Those after the last refutation that took `least` conflicts are left out, but never the first.
        """
        kept: cython.int = 0
        for i in range(length):
            if branch[i].refuted and (kept == 0 or least == 0 or branch[i].conflicts >= least):
                kept = i + 1
        length = kept
        positives: cython.int = 0
        for i in range(length):
            positives += not branch[i].refuted
        prefix = cython.cast(Literals, self.arena.block(positives * cython.sizeof(Literal)))
        positives = 0
        for i in range(length):
            if not branch[i].refuted:
                prefix[positives] = branch[i]
                positives += 1
            elif not self.add(store, prefix, positives, branch + i):
                return False
        return True

    def add_violated(self, literals: Literals, count: cython.int) -> cython.int:
        """Add, anywhere in the tree, a nogood of assignments that all hold. Search must undo the latest."""
        nogood = cython.cast(
            cython.pointer[Nogood], self.arena.block(cython.sizeof(Nogood) + count * cython.sizeof(Literal))
        )
        nogood.prefix, nogood.length, nogood.last = (
            cython.cast(Literals, nogood + 1),
            count - 1,
            literals[count - 1],
        )
        # The two latest are watched, since a backtrack frees them first.
        latest: cython.int = 0
        second: cython.int = 0
        for i in range(count):
            nogood.prefix[i] = literals[i]
            if literals[i].variable.changed_at > literals[latest].variable.changed_at:
                latest, second = i, latest
            elif second == latest or literals[i].variable.changed_at > literals[second].variable.changed_at:
                second = i
        nogood.watched[0], nogood.watched[1] = latest, second
        self.enlist(nogood, 0)
        if count > 1:
            self.enlist(nogood, 1)
        else:
            self.units.append((literals.variable.id, literals.value))
        if self.exhausted:
            raise MemoryError
        self.count += 1
        return 0

    def post_units(self, store: Store) -> cython.int:
        """At the root, remove the values that `add_violated` was given alone. Return False on a failure."""
        while self.units:
            x, value = self.units.pop()
            if not remove(store, store.checked(x), value):
                return False
        return True
