"""The domains of all variables, and every way to reduce them."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.libc.math import log
from cython.cimports.libc.string import memcpy
from cython.cimports.mabsolve.propagation.arena import Arena
from cython.cimports.mabsolve.propagation.bits import (
    FULL,
    LIMIT,
    Price,
    Words,
    bit,
    highest_bit,
    i64,
    lowest_bit,
    popcount,
    u64,
)
from cython.cimports.mabsolve.propagation.store import (
    Level,
    Levels,
    Mark,
    Marks,
    Pruning,
    Prunings,
    overdue,
    save,
    save_domain,
)
from cython.cimports.mabsolve.propagation.trail import Trail
from cython.cimports.mabsolve.propagation.variable import (
    DOMAIN,
    MAX,
    MIN,
    Hole,
    Var,
    Variable,
    Vars,
    count_holes,
    index_from,
    index_of,
    is_hole,
    next_index,
    next_value,
    previous_index,
    previous_value,
    value_at,
)

INNER = cython.declare(cython.int, DOMAIN & ~(MIN | MAX))
WORK_BETWEEN_CALLS = cython.declare(i64, 1 << 20)
RESTLESS = cython.declare(i64, 4)  # the moves of one bound, within a trace, that make it restless
MOST_INDEXES = 1 << 25
"""The most indexes of one bitset. An index is a C int, and propagators keep arrays by index."""

VARIABLE_PRICE = cython.declare(Price, 64)  # setting up one variable
MEASURE_PRICE = cython.declare(Price, 8)  # the logarithm of one domain's size
CHANGE_PRICE = cython.declare(Price, 30)  # one reduction of a domain, with its undoing
CLEARED_WORD_PRICE = cython.declare(Price, 5)  # each further word of a range that is removed
MASKED_WORD_PRICE = cython.declare(Price, 3)  # each further word of a bitset that is masked
RESTLESS_PRICE = cython.declare(Price, 100)  # listing one restless bound


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def pruning_room(n_variables: i64) -> i64:
    """Prunings only guide heuristics, so those of a longer branch are dropped."""
    return min(1 << 20, 1024 * (n_variables + 4))


def is_dense(domain: Any) -> bool:
    """Whether a bitset indexes this domain by value - min, rather than by rank."""
    span: int = domain.max - domain.min + 1
    return span <= 64 or bool(span <= 2 * domain.size)


class Journal:
    """The listener that the store tells of each change while it is `learning`. `Log` implements it."""

    def __cinit__(self) -> None:
        self.lost_words: Words = cython.NULL

    def bounded(self, x: Var, low: i64, high: i64) -> None:
        """x was asked to lie in low..high, and now does."""

    def lost(self, x: Var, value: i64) -> None:
        """x was asked to lose this value, and has."""

    def sieved(self, x: Var, first: cython.int, end: cython.int, lost: Words) -> None:
        """x was asked to lose these indexes, of its words first..end - 1, and has."""

    def undo(self) -> None:
        """A level was popped."""


class Store:
    """Trailed domains, the queue of those that changed, and the set of unassigned variables.

    A change that would empty a domain returns False and leaves the domain as it was.
    """

    def __init__(
        self,
        domains: Sequence[Any],
        enumerated: Sequence[bool],
        branchable: Sequence[bool],
        monitor: Callable[[], None] | None = None,
    ) -> None:
        """An enumerated domain becomes a bitset, or raises OverflowError. Any other becomes its hull."""
        self.monitor = monitor
        self.interruption: BaseException | None = None
        self.work, self.call_at = 0, WORK_BETWEEN_CALLS
        self.tracing, self.traced_from = False, 0
        self.marks: Marks = cython.NULL
        self.arena = Arena()
        self.trail = Trail()
        self.n_variables = len(domains)
        n: i64 = self.n_variables
        self.variables = cython.cast(Var, self.arena.block(n * cython.sizeof(Variable)))
        self.open = cython.cast(Vars, self.arena.block(n * cython.sizeof(Var)))
        self.fixed = cython.cast(Vars, self.arena.block(n * cython.sizeof(Var)))
        self.ring = (2 << len(domains).bit_length()) - 1
        self.queue = cython.cast(Vars, self.arena.block((self.ring + 1) * cython.sizeof(Var)))
        self.level_room = 64
        self.levels = cython.cast(Levels, self.arena.block(self.level_room * cython.sizeof(Level)))
        self.prunings = cython.cast(Prunings, self.arena.block(pruning_room(n) * cython.sizeof(Pruning)))
        self.spare = cython.cast(cython.pointer[Hole], self.arena.block(cython.sizeof(Hole)))
        self.depth = self.n_open = self.n_fixed = self.n_branchable = 0
        self.head = self.tail = self.clock = self.turn = 0
        self.n_prunings = self.node_prunings = self.node_start = 0
        self.wiped = self.cause = self.trigger = -1
        self.logging = self.learning = False
        self.journal = Journal()
        templates: dict[Any, int] = {}
        for i in range(n):
            x = self.variables + i
            x.id = i
            x.slot = -1
            self.lay_out(x, domains[i], enumerated[i], templates)
            self.spend(VARIABLE_PRICE + x.words)
            self.n_branchable += bool(branchable[i])
            if x.size == 1:
                self.fixed[self.n_fixed] = x
                self.n_fixed += 1
            elif branchable[i]:
                x.slot = self.n_open
                self.open[self.n_open] = x
                self.n_open += 1
        self.next_fixed = 0
        self.measure_root()

    def lay_out(self, x: Var, domain: Any, enumerated: cython.bint, templates: dict[Any, int]) -> cython.int:
        if not -LIMIT < domain.min <= domain.max < LIMIT:
            raise OverflowError(f"the values of variable {x.id} reach 2^62")
        x.min = x.base = domain.min
        x.max = domain.max
        x.size = x.max - x.min + 1
        if not enumerated:
            return 0
        x.size = domain.size
        dense: cython.bint = is_dense(domain)
        capacity: i64 = x.max - x.min + 1 if dense else x.size
        if capacity > MOST_INDEXES:
            raise OverflowError(f"variable {x.id} would need a bitset of {capacity:,} values")
        x.capacity = capacity
        x.last = x.capacity - 1
        x.words = (x.capacity + 63) >> 6
        x.bits = cython.address(x.word) if x.words == 1 else self.arena.words(x.words)
        twin = self.variables + cython.cast(cython.int, templates.setdefault(domain, x.id))
        if twin != x:
            x.values = twin.values
            memcpy(x.bits, twin.bits, x.words * 8)
            return 0
        if not dense:
            x.values = self.arena.longs(x.size)
        rank: i64 = 0
        value: i64
        for low, high in domain.intervals:
            for value in range(cython.cast(i64, low), cython.cast(i64, high) + 1):
                index = value - x.base if dense else rank
                x.bits[index >> 6] |= bit(index)
                if not dense:
                    x.values[rank] = value
                rank += 1
        self.spend(x.size)
        return 0

    def push(self) -> cython.int:
        """Open a level that `pop` will undo."""
        if self.depth == self.level_room:
            larger = self.arena.block(2 * self.level_room * cython.sizeof(Level))
            self.levels = cython.cast(Levels, memcpy(larger, self.levels, self.depth * cython.sizeof(Level)))
            self.level_room *= 2
        if self.depth == 0:
            self.trail.n_cells = self.trail.n_snapshots = self.n_prunings = 0
        level = self.levels + self.depth
        level.n_cells, level.n_snapshots = self.trail.n_cells, self.trail.n_snapshots
        level.n_fixed, level.n_open, level.log_open = self.n_fixed, self.n_open, self.log_open
        level.n_prunings, level.spare = self.n_prunings, self.spare
        self.depth += 1
        self.trail.stamp += 1
        self.begin_node()
        return 0

    def pop(self) -> None:
        self.clear_queue()
        self.depth -= 1
        level = self.levels + self.depth
        self.trail.undo(level.n_cells, level.n_snapshots)
        self.n_fixed = self.next_fixed = level.n_fixed
        self.n_open, self.log_open = level.n_open, level.log_open
        self.n_prunings, self.spare = level.n_prunings, level.spare
        if self.learning:
            self.journal.undo()
        self.begin_node()

    def begin_node(self) -> None:
        self.node_start = self.trail.n_snapshots
        self.node_prunings = self.n_prunings
        self.wiped = self.cause = self.trigger = -1

    def clear_queue(self) -> None:
        while self.head != self.tail:
            x = self.queue[self.head & self.ring]
            x.queued = False
            x.events = 0
            self.head += 1
        self.next_fixed = self.n_fixed

    def measure_root(self) -> None:
        """Take the current sizes as the root sizes."""
        self.log_open = 0.0
        self.work += MEASURE_PRICE * cython.cast(i64, self.n_open)
        for i in range(self.n_open):
            self.open[i].log_size = log(self.open[i].size)
            self.log_open += self.open[i].log_size

    def record(self, x: Var, removed: i64) -> None:
        if self.logging and self.n_prunings < pruning_room(self.n_variables):
            entry = self.prunings + self.n_prunings
            entry.variable, entry.constraint, entry.removed = x.id, self.cause, removed
            entry.trigger, entry.turn = self.trigger, self.turn
            self.n_prunings += 1

    def announce(self, x: Var, events: cython.int, removed: i64) -> None:
        """Finish a change: count it, and queue the variable."""
        x.size -= removed
        self.clock += 1
        self.work += CHANGE_PRICE
        x.changed_at = self.clock
        self.record(x, removed)
        if x.size > 1:
            x.events |= events
            if not x.queued:
                x.queued = True
                self.queue[self.tail & self.ring] = x
                self.tail += 1
            return
        self.fixed[self.n_fixed] = x
        self.n_fixed += 1
        if x.slot >= 0:
            self.n_open -= 1
            other = self.open[self.n_open]
            other.slot = x.slot
            self.open[x.slot] = other
            x.slot = self.n_open
            self.open[self.n_open] = x
            self.log_open -= x.log_size

    def settle(self, x: Var, removed: i64) -> None:
        """Finish a change to a bitset."""
        events = INNER
        w = x.first >> 6
        while x.bits[w] == 0:
            w += 1
        index = (w << 6) + lowest_bit(x.bits[w])
        if index != x.first:
            x.first = index
            x.min = value_at(x, index)
            events |= MIN
        w = x.last >> 6
        while x.bits[w] == 0:
            w -= 1
        index = (w << 6) + highest_bit(x.bits[w])
        if index != x.last:
            x.last = index
            x.max = value_at(x, index)
            events |= MAX
        self.announce(x, events, removed)

    def clear(self, x: Var, w: cython.int, mask: u64) -> i64:
        """Clear the mask's bits in one word, and return how many were set."""
        mask &= x.bits[w]
        if mask == 0:
            return 0
        save_domain(self, x)
        if x.words > 1:
            save(self, x.bits + w)
        x.bits[w] ^= mask
        return popcount(mask) if mask & (mask - 1) else 1

    def clear_span(self, x: Var, low: cython.int, high: cython.int) -> i64:
        removed: i64 = 0
        mask: u64 = FULL << (low & 63)
        self.work += CLEARED_WORD_PRICE * ((high - low) >> 6)
        for w in range(low >> 6, high >> 6):
            removed += self.clear(x, w, mask)
            mask = FULL
        return removed + self.clear(x, high >> 6, mask & (FULL >> (63 - (high & 63))))

    def wipe(self, x: Var) -> cython.bint:
        """Report that no value of x is left."""
        self.wiped = x.id
        self.record(x, x.size)
        return False

    def narrow(self, x: Var, low: i64, high: i64) -> cython.bint:
        """Keep the values in low..high, which must not cover the whole domain."""
        if not self.shrink(x, low, high):
            return False
        if self.learning:
            self.journal.bounded(x, low, high)
        return True

    def shrink(self, x: Var, low: i64, high: i64) -> cython.bint:
        low, high = max(low, x.min), min(high, x.max)
        if low > high:
            return self.wipe(x)
        if self.tracing:
            self.trace(x, low, high)
        removed: i64 = 0
        if x.bits:
            first = index_from(x, low)
            last = index_from(x, high)
            if value_at(x, last) > high:
                last -= 1
            if next_index(x, first - 1) > last:
                return self.wipe(x)
            if first > x.first:
                removed = self.clear_span(x, x.first, first - 1)
            if last < x.last:
                removed += self.clear_span(x, last + 1, x.last)
            self.settle(x, removed)
            return True
        size = high - low + 1
        if x.holes:
            low = next_value(x, low - 1)
            if low > high:
                return self.wipe(x)
            high = previous_value(x, high + 1)
            size = self.count_values(x, low, high)
        save_domain(self, x)
        events = INNER | (MIN if low > x.min else 0) | (MAX if high < x.max else 0)
        x.min, x.max = low, high
        self.announce(x, events, x.size - size)
        return True

    def count_values(self, x: Var, low: i64, high: i64) -> i64:
        """Count the values of an interval with holes in low..high, from the smaller side of the cut."""
        first, last = low - x.base, high - x.base
        dropped = (low - x.min) + (x.max - high)
        if high - low < dropped:
            return high - low + 1 - count_holes(x.holes, first, last)
        gone = count_holes(x.holes, x.min - x.base, first - 1) + count_holes(
            x.holes, last + 1, x.max - x.base
        )
        return x.size - (dropped - gone)

    def new_hole(self, start: i64, shift: cython.int) -> cython.pointer[Hole]:
        """Return a node, or NULL if memory has run out."""
        if not self.spare.next:
            self.spare.next = cython.cast(cython.pointer[Hole], self.arena.take(cython.sizeof(Hole)))
        node: cython.pointer[Hole] = self.spare.next
        if node:
            node.start, node.shift, node.mask = start >> shift << shift, shift, 0
            self.spare = node
        self.trail.exhausted |= not node
        return node

    def add_hole(self, x: Var, offset: i64) -> cython.bint:
        """Add a hole to an interval's tree. Only one old cell changes, so a backtrack restores only that."""
        link: cython.pointer[cython.pointer[Hole]] = cython.address(x.holes)
        node = x.holes
        while node and (offset ^ node.start) >> node.shift == 0:
            if node.shift == 6:
                save(self, cython.address(node.mask))
                node.mask |= bit(offset)
                return True
            link = node.sides + ((offset >> (node.shift - 1)) & 1)
            node = link[0]
        fresh = self.new_hole(offset, 6)
        if not fresh:
            return False
        fresh.mask = bit(offset)
        if node:
            branch = self.new_hole(offset, highest_bit(offset ^ node.start) + 1)
            if not branch:
                return False
            branch.sides[offset > node.start], branch.sides[offset < node.start] = fresh, node
            fresh = branch
        if node != x.holes:
            save(self, link)
        link[0] = fresh
        return True

    def discard(self, x: Var, value: i64) -> cython.bint:
        """Remove a value that lies within the bounds."""
        if x.bits:
            index = index_of(x, value)
            return index < 0 or self.remove_index(x, index)
        if value == x.min or value == x.max:
            if not self.shrink(x, x.min + (value == x.min), x.max - (value == x.max)):
                return False
        elif is_hole(x, value):
            return True
        else:
            save_domain(self, x)
            if not self.add_hole(x, value - x.base):
                return False
            self.announce(x, INNER, 1)
        if self.learning:
            self.journal.lost(x, value)
        return True

    def remove_index(self, x: Var, index: cython.int) -> cython.bint:
        """Remove an index that is present."""
        if x.size == 1:
            return self.wipe(x)
        save_domain(self, x)
        if x.words > 1:
            save(self, x.bits + (index >> 6))
        x.bits[index >> 6] ^= bit(index)
        events = INNER
        if index == x.first:
            x.first = next_index(x, index)
            x.min = value_at(x, x.first)
            events |= MIN
        elif index == x.last:
            x.last = previous_index(x, index)
            x.max = value_at(x, x.last)
            events |= MAX
        self.announce(x, events, 1)
        if self.learning:
            self.journal.lost(x, value_at(x, index))
        return True

    def remove_range(self, x: Var, low: i64, high: i64) -> cython.bint:
        """Remove low..high. A range strictly inside the bounds stays if x is an interval, or if learning."""
        if low > high or high < x.min or low > x.max:
            return True
        if low <= x.min:
            return self.narrow(x, high + 1, LIMIT)
        if high >= x.max:
            return self.narrow(x, -LIMIT, low - 1)
        if x.bits and not self.learning:
            first, last = index_from(x, low), index_from(x, high + 1) - 1
            removed = self.clear_span(x, first, last) if first <= last else 0
            if removed:
                self.announce(x, INNER, removed)
        return True

    def keep_word(self, x: Var, w: cython.int, mask: u64) -> cython.bint:
        """Intersect word w of a bitset with the mask."""
        lost = x.bits[w] & ~mask
        if lost == 0:
            return True
        removed = popcount(lost) if lost & (lost - 1) else 1
        if removed == x.size:
            return self.wipe(x)
        save_domain(self, x)
        if x.words > 1:
            save(self, x.bits + w)
        x.bits[w] &= mask
        self.settle(x, removed)
        if self.learning:
            self.journal.sieved(x, w, w + 1, cython.address(lost))
        return True

    def keep_bits(self, x: Var, mask: Words) -> cython.bint:
        """Intersect a bitset with a mask. Only the words from min's to max's are read."""
        kept: u64 = 0
        lost: u64 = 0
        self.work += MASKED_WORD_PRICE * ((x.last - x.first) >> 6)
        for w in range(x.first >> 6, (x.last >> 6) + 1):
            kept |= x.bits[w] & mask[w]
            lost |= x.bits[w] & ~mask[w]
        if kept == 0:
            return self.wipe(x)
        if lost:
            removed: i64 = 0
            first, end = x.first >> 6, (x.last >> 6) + 1
            for w in range(first, end if self.learning else 0):
                self.journal.lost_words[w - first] = x.bits[w] & ~mask[w]
            for w in range(first, end):
                removed += self.clear(x, w, ~mask[w])
            self.settle(x, removed)
            if self.learning:
                self.journal.sieved(x, first, end, self.journal.lost_words)
        return True

    def spend(self, work: i64) -> cython.int:
        """As `overdue`, for code that may raise."""
        return self.require_intact() if overdue(self, work) else 0

    def call_monitor(self) -> cython.bint:
        if self.interruption is None:
            self.call_at = self.work + WORK_BETWEEN_CALLS
            try:
                if self.monitor is not None:
                    self.monitor()
            except BaseException as error:
                self.interruption, self.call_at = error, -1
        return self.interruption is not None

    def require_intact(self) -> cython.int:
        """Raise if a propagation was interrupted or ran out of memory, since its failure proves nothing."""
        if self.interruption is not None:
            # A raised error holds its callers' frames, which hold the store. So a bare copy stays behind.
            error = self.interruption
            self.interruption = type(error).__new__(type(error), *error.args)
            raise error
        if self.trail.exhausted:
            raise MemoryError
        return 0

    def begin_trace(self) -> cython.int:
        if not self.marks:
            self.marks = cython.cast(Marks, self.arena.block(self.n_variables * (2 * cython.sizeof(Mark))))
        self.tracing, self.traced_from = True, self.clock
        return 0

    def trace(self, x: Var, low: i64, high: i64) -> None:
        for side in range(2):
            if high < x.max if side else low > x.min:
                mark = self.marks + 2 * x.id + side
                mark.moves = mark.moves + 1 if mark.at > self.traced_from else 1
                mark.at, mark.cause = self.clock + 1, self.cause

    def is_restless(self) -> bool:
        """Whether restless bounds have made most of the moves in this trace."""
        balance: i64 = 0
        for bound in range(2 * self.n_variables if self.marks else 0):
            mark = self.marks + bound
            if mark.at > self.traced_from:
                balance += mark.moves if mark.moves >= RESTLESS else -mark.moves
        return balance > 0

    def restless(self, since: i64) -> dict[int, int]:
        """Return the constraint that last moved each restless bound, if that was after this clock."""
        causes = {}
        self.spend(self.n_variables)
        for bound in range(2 * self.n_variables if self.marks else 0):
            mark = self.marks + bound
            if mark.at > since and mark.moves >= RESTLESS and mark.cause >= 0:
                causes[bound] = mark.cause
                self.spend(RESTLESS_PRICE)
        return causes

    # Access from Python, by variable number.

    def checked(self, x: cython.int) -> Var:
        if not 0 <= x < self.n_variables:
            raise IndexError(f"there is no variable {x}: they are numbered from 0 to {self.n_variables - 1}")
        return self.variables + x

    def size(self, x: cython.int) -> int:
        return self.checked(x).size

    def bounds(self, x: cython.int) -> tuple[int, int]:
        variable = self.checked(x)
        return variable.min, variable.max

    def values(self, x: cython.int) -> list[int]:
        variable = self.checked(x)
        values = []
        value = variable.min
        while value < LIMIT:
            values.append(value)
            value = next_value(variable, value)
        return values

    def minima(self, count: cython.int) -> list[int]:
        """Return the least value of each of the first `count` variables."""
        return [self.variables[i].min for i in range(min(count, self.n_variables))]

    def restrict(self, x: cython.int, low: i64, high: i64) -> cython.bint:
        variable = self.checked(x)
        return (low <= variable.min and high >= variable.max) or self.narrow(variable, low, high)

    def exclude(self, x: cython.int, value: i64) -> cython.bint:
        variable = self.checked(x)
        return value < variable.min or value > variable.max or self.discard(variable, value)
