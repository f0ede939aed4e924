"""The domains as they were before an event, for propagators to explain themselves on."""

import cython
from cython.cimports.libc.stdlib import free
from cython.cimports.mabsolve.propagation.arena import Arena, resize
from cython.cimports.mabsolve.propagation.bits import (
    FULL,
    LIMIT,
    Price,
    Words,
    bit,
    highest_bit,
    i64,
    lowest_bit,
    u64,
)
from cython.cimports.mabsolve.propagation.learning.log import Log, root_index, root_value
from cython.cimports.mabsolve.propagation.learning.past import Citation, Citations
from cython.cimports.mabsolve.propagation.variable import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Var,
    is_hole,
    value_at,
)

VALUE_STEPS = cython.declare(Price, 6)  # in the log's steps: testing one value of a past domain


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def span_mask(x: Var, w: cython.int, low: i64, high: i64) -> u64:
    """The indexes in word w of a bitset whose values lie in low..high, a range within its capacity."""
    if low > high:
        return 0
    first: cython.int = root_index(x, low) - (w << 6)
    last: cython.int = root_index(x, high)
    last -= (w << 6) + (1 if value_at(x, last) > high else 0)
    if first > 63 or last < 0:
        return 0
    return (FULL << max(first, 0)) & (FULL >> max(63 - last, 0))


class Past:
    """A view of the domains at an earlier time, and the atoms of it that a reason cites.

    To explain a pruning, its opposite is supposed, and the propagator shows why that view has no solution.
    So one method explains prunings and failures alike. The focus is the variable that was pruned. What the
    root and the supposition give is called free, since it need not be cited. A view may fall between two
    events of one change, so its bounds may be values that it lacks.
    """

    def __init__(self, log: Log) -> None:
        self.log, self.histories = log, log.histories
        self.arena = Arena()
        self.mask, self.other_mask = self.arena.words(log.widest), self.arena.words(log.widest)
        self.count = self.room = 0
        self.citations: Citations = cython.NULL
        self.faulty = False

    def __dealloc__(self) -> None:
        free(self.citations)

    def open(self, time: cython.int, focus: Var, trigger: Var) -> None:
        self.events, self.time, self.focus, self.trigger = self.log.events, time, focus, trigger
        self.floor, self.ceiling, self.hole = -LIMIT, LIMIT, LIMIT

    def suppose(self, relation: cython.int, value: i64) -> None:
        """Suppose this of the focus. The root must leave it open."""
        if relation == UNEQUAL:
            self.hole = value
        elif relation == EQUAL:
            self.floor = self.ceiling = value
        elif relation == AT_LEAST:
            self.floor = root_value(self.histories + self.focus.id, self.focus, relation, value)
        else:
            self.ceiling = root_value(self.histories + self.focus.id, self.focus, relation, value)

    # The domains that the root and the supposition give, without any event.

    def free_low(self, x: Var) -> i64:
        low = self.histories[x.id].root_low
        return max(low + (low == self.hole), self.floor) if x == self.focus else low

    def free_high(self, x: Var) -> i64:
        high = self.histories[x.id].root_high
        return min(high - (high == self.hole), self.ceiling) if x == self.focus else high

    def free_has(self, x: Var, value: i64) -> cython.bint:
        if value < self.free_low(x) or value > self.free_high(x) or (x == self.focus and value == self.hole):
            return False
        if not x.bits:
            return not is_hole(x, value) or self.removal(x, value) != 0
        index = root_index(x, value)
        return value_at(x, index) == value and self.histories[x.id].root_bits[index >> 6] & bit(index) != 0

    def free_word(self, x: Var, w: cython.int) -> u64:
        word = self.histories[x.id].root_bits[w]
        if x != self.focus:
            return word
        if self.hole != LIMIT:
            word &= ~span_mask(x, w, self.hole, self.hole)
        return word & span_mask(x, w, self.free_low(x), self.free_high(x))

    # The domains at `time`, under the supposition.

    def logged(self, x: Var, relation: cython.int) -> i64:
        history = self.histories + x.id
        event = history.latest[relation]
        if event < self.time:
            return history.low if relation == AT_LEAST else history.high
        while self.events[event].previous >= self.time:
            event = self.events[event].previous
        return self.events[event].old

    def removal(self, x: Var, value: i64) -> cython.int:
        """Return the event, of any time, that removed this value alone; or 0. A bitset had it at the root."""
        if x.bits:
            return self.histories[x.id].stamps[root_index(x, value)]
        event = self.histories[x.id].latest[UNEQUAL]
        while event and self.events[event].value != value:
            event = self.events[event].previous
        return event

    def low(self, x: Var) -> i64:
        low = self.logged(x, AT_LEAST)
        return max(low + (low == self.hole), self.floor) if x == self.focus else low

    def high(self, x: Var) -> i64:
        high = self.logged(x, AT_MOST)
        return min(high - (high == self.hole), self.ceiling) if x == self.focus else high

    def is_fixed(self, x: Var) -> cython.bint:
        return self.low(x) == self.high(x)

    def equals(self, x: Var, value: i64) -> cython.bint:
        return self.low(x) == value and self.high(x) == value

    def has(self, x: Var, value: i64) -> cython.bint:
        if value < self.low(x) or value > self.high(x) or not self.free_has(x, value):
            return False
        return not 0 < self.removal(x, value) < self.time

    def word(self, x: Var, w: cython.int) -> u64:
        """Return word w of a bitset."""
        word = self.free_word(x, w) & span_mask(x, w, self.low(x), self.high(x))
        gone, stamps = word & ~x.bits[w], self.histories[x.id].stamps + (w << 6)
        while gone:
            if 0 < stamps[lowest_bit(gone)] < self.time:
                word ^= bit(lowest_bit(gone))
            gone &= gone - 1
        return word

    def after(self, x: Var, value: i64) -> i64:
        """Return the least value above this one, or LIMIT."""
        high = self.high(x)
        value = max(value + 1, self.low(x))
        while value <= high:
            self.log.steps += VALUE_STEPS
            value = root_value(self.histories + x.id, x, AT_LEAST, value)
            if value <= high and self.free_has(x, value) and not 0 < self.removal(x, value) < self.time:
                return value
            value += 1
        return LIMIT

    def pivot(self, x: Var, y: Var) -> Var:
        """Return the one of two related variables whose domain is cheaper to cite whole."""
        if y == self.focus:
            x, y = y, x
        return y if self.is_fixed(y) and not self.is_fixed(x) else x

    def cleared_mask(self, x: Var) -> Words:
        for w in range(x.words):
            self.mask[w] = 0
        return self.mask

    # Citing what holds in the view.

    def add(self, event: cython.int, relation: cython.int, value: i64) -> None:
        if not 0 < event < self.time:
            self.faulty = True
            return
        if self.count == self.room:
            if not resize(cython.address(self.citations), (2 * self.room + 64) * cython.sizeof(Citation)):
                self.faulty = self.log.store.trail.exhausted = True
                return
            self.room = 2 * self.room + 64
        citation = self.citations + self.count
        citation.event, citation.relation, citation.value = event, relation, value
        self.count += 1

    def crossing(self, x: Var, relation: cython.int, value: i64) -> cython.int:
        """Return the event at which a bound reached the value, which it had not at the root; or 0."""
        sign: i64 = 1 if relation == AT_LEAST else -1
        event = self.histories[x.id].latest[relation]
        while event and sign * self.events[event].old >= sign * value:
            event = self.events[event].previous
        return event if sign * self.events[event].value >= sign * value else 0

    def cite(self, x: Var, relation: cython.int, value: i64) -> None:
        if relation == AT_LEAST:
            self.cite_low(x, value)
        elif relation == AT_MOST:
            self.cite_high(x, value)
        elif relation == UNEQUAL:
            self.cite_absent(x, value)
        elif self.equals(x, value):
            self.cite_value(x)
        else:
            self.faulty = True

    def cite_low(self, x: Var, value: i64) -> None:
        value -= x == self.focus and value - 1 == self.hole
        if value > self.free_low(x):
            value = (
                value
                if value > self.histories[x.id].root_high
                else root_value(self.histories + x.id, x, AT_LEAST, value)
            )
            self.add(self.crossing(x, AT_LEAST, value), AT_LEAST, value)

    def cite_high(self, x: Var, value: i64) -> None:
        value += x == self.focus and value + 1 == self.hole
        if value < self.free_high(x):
            value = (
                value
                if value < self.histories[x.id].root_low
                else root_value(self.histories + x.id, x, AT_MOST, value)
            )
            self.add(self.crossing(x, AT_MOST, value), AT_MOST, value)

    def cite_absent(self, x: Var, value: i64) -> None:
        if not self.free_has(x, value):
            return
        history = self.histories + x.id
        if history.flag:
            self.cite_value(x)
            if self.has(x, value):
                self.faulty = True
            return
        event = self.removal(x, value)
        if not event:
            below: cython.bint = value < history.low
            event = self.crossing(x, AT_LEAST if below else AT_MOST, value + 1 if below else value - 1)
        self.add(event, UNEQUAL, value)

    def cite_value(self, x: Var) -> None:
        """Cite that x is fixed."""
        event = self.histories[x.id].latest[EQUAL]
        if 0 < event < self.time and x != self.focus:
            self.add(event, EQUAL, self.events[event].value)
        else:
            self.cite_low(x, self.low(x))
            self.cite_high(x, self.high(x))

    def cite_outside(self, x: Var, low: i64, high: i64) -> None:
        """Cite that x has no value in low..high."""
        low, high = max(low, self.free_low(x)), min(high, self.free_high(x))
        if low >= high:
            if low == high:
                self.cite_absent(x, low)
            return
        least, most = self.low(x), self.high(x)
        if low < least:
            self.cite_low(x, min(high + 1, least))
        if high > most:
            self.cite_high(x, max(low - 1, most))
        low, high = max(low, least), min(high, most)
        event = self.histories[x.id].latest[UNEQUAL] if low <= high else 0
        while event:
            self.log.steps += 1
            if event < self.time and low <= self.events[event].value <= high:
                self.add(event, UNEQUAL, self.events[event].value)
            event = self.events[event].previous

    def cite_absent_indexes(self, x: Var, mask: Words) -> None:
        """Cite that a bitset has none of these indexes: by a bound for several, or by its value."""
        start, low, high = self.count, self.low(x), self.high(x)
        n_below: cython.int = 0
        n_above: cython.int = 0
        below: i64 = 0
        above: i64 = 0
        for w in range(x.words):
            indexes: u64 = mask[w] & self.free_word(x, w) if mask[w] else 0
            if not indexes:
                continue
            under = indexes & span_mask(x, w, self.histories[x.id].root_low, low - 1)
            over = indexes & span_mask(x, w, high + 1, self.histories[x.id].root_high)
            if under:
                below = value_at(x, (w << 6) + highest_bit(under))
                n_below += 2 if under & (under - 1) else 1
            if over:
                above = above if n_above else value_at(x, (w << 6) + lowest_bit(over))
                n_above += 2 if over & (over - 1) else 1
            indexes &= ~(under | over)
            while indexes:
                self.cite_absent(x, value_at(x, (w << 6) + lowest_bit(indexes)))
                indexes &= indexes - 1
        if n_below:
            self.cite(x, AT_LEAST if n_below > 1 else UNEQUAL, below + (n_below > 1))
        if n_above:
            self.cite(x, AT_MOST if n_above > 1 else UNEQUAL, above - (n_above > 1))
        if self.count > start + 1 and low == high and self.has(x, low):
            self.count = start
            self.cite_value(x)

    def cite_domain(self, x: Var) -> None:
        low, high = self.low(x), self.high(x)
        if low == high:
            self.cite_value(x)
        else:
            self.cite_low(x, low)
            self.cite_high(x, high)
        event = self.histories[x.id].latest[UNEQUAL]
        while event:
            self.log.steps += 1
            if event < self.time and low <= self.events[event].value <= high:
                self.add(event, UNEQUAL, self.events[event].value)
            event = self.events[event].previous

    # Each of these returns whether the view rules something out, and if so cites why.

    def refute_value(self, x: Var, value: i64) -> cython.bint:
        """x = value."""
        if self.has(x, value):
            return False
        self.cite_absent(x, value)
        return True

    def refute_indexes(self, x: Var, mask: Words) -> cython.bint:
        """A bitset takes one of these indexes."""
        for w in range(x.words):
            if mask[w] and mask[w] & self.word(x, w):
                return False
        self.cite_absent_indexes(x, mask)
        return True

    def refute_order(self, x: Var, gap: i64, y: Var) -> cython.bint:
        """x + gap <= y. The bounds cited are as weak as they can be."""
        low, high = self.low(x), self.high(y)
        if low + gap <= high:
            return False
        if self.free_low(x) + gap > high:
            low = self.free_low(x)
        elif low + gap > self.free_high(y):
            low = self.free_high(y) - gap + 1
        else:
            low -= (low + gap - high - 1) >> 1
        self.cite_low(x, low)
        self.cite_high(y, low + gap - 1)
        return True

    def refute_equality(self, x: Var, y: Var, offset: i64) -> cython.bint:
        """x = y + offset."""
        if self.pivot(x, y) != x:
            x, y, offset = y, x, -offset
        if self.free_low(x) == self.free_high(x):
            return self.refute_value(y, self.free_low(x) - offset)
        if self.refute_order(x, -offset, y) or self.refute_order(y, offset, x):
            return True
        start = self.count
        self.cite_domain(x)
        first = self.after(x, -LIMIT)
        while first < LIMIT:
            partner = self.after(y, first - offset - 1)
            if partner == first - offset:
                self.count = start
                return False
            following: i64 = LIMIT if partner == LIMIT else self.after(x, partner + offset - 1)
            last: i64 = (
                first
                if self.after(x, first) == following
                else self.high(x)
                if partner == LIMIT
                else partner + offset - 1
            )
            self.cite_outside(y, first - offset, last - offset)
            first = following
        return True
