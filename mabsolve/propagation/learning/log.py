"""The atoms that became true on the current branch, in order, each with its cause."""

import cython
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mabsolve.propagation.arena import Arena, resize
from cython.cimports.mabsolve.propagation.bits import FULL, Price, Words, i64, lowest_bit, popcount, u64
from cython.cimports.mabsolve.propagation.heap import insert
from cython.cimports.mabsolve.propagation.learning.atoms import Atoms, first_from
from cython.cimports.mabsolve.propagation.learning.log import (
    BY_BOUNDS,
    BY_CLAUSE,
    BY_HOLES,
    BY_VALUE,
    Event,
    Events,
    Histories,
    History,
    root_index,
    root_value,
)
from cython.cimports.mabsolve.propagation.store import Journal, Store
from cython.cimports.mabsolve.propagation.variable import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Var,
    entails,
    opposite_value,
    value_at,
)

MOST_EVENTS = 1 << 22
"""The most events on a branch. Creeping bounds would fill any memory, so learning stops on a longer one."""
ASKED = cython.declare(cython.int, 1)  # in place of a cause: log whoever is pruning now
SHORTEST_RUN = cython.declare(cython.int, 3)  # values lost at one end that are logged as a bound

EVENT_STEPS = cython.declare(Price, 8)  # in steps: logging one event


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def indexes_below(position: cython.int) -> u64:
    return 0 if position <= 0 else FULL >> max(64 - position, 0)


class Log(Journal):
    """The events of the branch, each of which makes one atom true.

    A change logs first the atom that was asked for, then those that follow from it within the domain. So a
    propagator explains only what it asked for. A variable with two values has one event, a bound.
    Nothing is logged at the root, whose facts need no reason: `read_root` catches up with it.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        store.journal = self
        self.arena = Arena()
        self.atoms = Atoms(store.n_variables)
        self.room, self.most_events = 0, MOST_EVENTS + store.n_variables
        self.events: Events = cython.NULL
        if not self.grow():
            raise MemoryError
        memset(self.events, 0, cython.sizeof(Event))
        self.count = self.visited = 1
        self.source = self.clause = self.steps = 0
        self.overflowed = False
        self.root_clock = -1
        self.histories = cython.cast(Histories, self.arena.block(store.n_variables * cython.sizeof(History)))
        words: i64 = 0
        indexes: i64 = 0
        self.widest = 1
        for i in range(store.n_variables):
            self.widest = max(self.widest, store.variables[i].words)
            words += store.variables[i].words
            indexes += store.variables[i].capacity
        self.lost_words = self.arena.words(self.widest)
        bits, stamps = self.arena.words(words), self.arena.ints(indexes)
        for i in range(store.n_variables):
            x, history = store.variables + i, self.histories + i
            history.root_bits, history.stamps = bits, stamps
            bits += x.words
            stamps += x.capacity
            if x.size == 2 and x.bits:
                history.flag = self.atoms.make(i, AT_LEAST, x.max) >> 1
        self.read_root()

    def __dealloc__(self) -> None:
        free(self.events)

    def grow(self) -> cython.bint:
        room: cython.int = min(2 * self.room + 256, self.most_events)
        if room == self.room or not resize(cython.address(self.events), room * cython.sizeof(Event)):
            self.overflowed = True
            return False
        self.room = room
        return True

    def append(self, x: Var, relation: cython.int, value: i64, cause: cython.int) -> Events:
        """Return the new event, or NULL if the log is full."""
        if self.count == self.room and not self.grow():
            return cython.cast(Events, cython.NULL)
        event, history = self.events + self.count, self.histories + x.id
        event.variable, event.relation, event.value = x.id, relation, value
        event.cause = cause if cause != ASKED else self.source if self.source else self.store.cause
        event.hint = self.clause if event.cause == BY_CLAUSE else self.store.trigger
        event.depth, event.literals, event.previous = self.store.depth, 0, history.latest[relation]
        history.latest[relation] = self.count
        self.count += 1
        self.steps += EVENT_STEPS
        if relation == AT_LEAST:
            event.old, history.low = history.low, value
        elif relation == AT_MOST:
            event.old, history.high = history.high, value
        return event

    def mark(self, event: Events, literal: cython.int) -> None:
        if not self.atoms.truth[literal]:
            self.atoms.truth[literal] = True
            atom = self.atoms.items + (literal >> 1)
            atom.since, atom.next, event.literals = event - self.events, event.literals, literal

    def settle_flag(self, x: Var, greater: cython.bint) -> None:
        history = self.histories + x.id
        relation: cython.int = AT_LEAST if greater else AT_MOST
        event = self.append(x, relation, history.high if greater else history.low, ASKED)
        if event:
            self.mark(event, 2 * history.flag + (not greater))

    def move_bound(self, x: Var, relation: cython.int, value: i64, cause: cython.int) -> None:
        event = self.append(x, relation, value, cause)
        if not event:
            return
        upper: cython.bint = relation == AT_MOST
        first, last = value + 1 if upper else event.old, event.old if upper else value - 1  # the values lost
        for bounds in range(2):
            shelf = self.atoms.shelves + 2 * x.id + bounds
            shift: cython.int = 0 if upper else bounds  # losing v from below makes x >= v + 1 true
            for k in range(first_from(shelf, first + shift), shelf.count):
                if shelf.entries[k].value > last + shift:
                    break
                self.steps += 1
                self.mark(event, 2 * shelf.entries[k].atom + (upper or not bounds))

    def decide_value(self, x: Var, relation: cython.int, value: i64, cause: cython.int) -> None:
        event = self.append(x, relation, value, cause)
        if not event:
            return
        if relation == UNEQUAL and x.bits:
            self.histories[x.id].stamps[root_index(x, value)] = self.count - 1
        literal = self.atoms.find(x.id, relation, value)
        if literal:
            self.mark(event, literal)

    def bounded(self, x: Var, low: i64, high: i64) -> None:
        history = self.histories + x.id
        if history.flag:
            self.settle_flag(x, x.min != history.low)
            return
        cause = ASKED
        if low == high:
            self.decide_value(x, EQUAL, low, ASKED)
            cause = BY_VALUE
        if low > history.low:
            self.move_bound(x, AT_LEAST, root_value(history, x, AT_LEAST, low), cause)
        if high < history.high:
            self.move_bound(x, AT_MOST, root_value(history, x, AT_MOST, high), cause)
        self.follow(x)

    def lost(self, x: Var, value: i64) -> None:
        if self.histories[x.id].flag:
            self.settle_flag(x, value == self.histories[x.id].low)
        else:
            self.decide_value(x, UNEQUAL, value, ASKED)
            self.follow(x)

    def sieved(self, x: Var, first: cython.int, end: cython.int, lost: Words) -> None:
        """Several values lost at one end are one event, as if the bound had been asked for."""
        history = self.histories + x.id
        if history.flag:
            self.settle_flag(x, x.min != history.low)
            return
        below: cython.int = 0
        above: cython.int = 0
        for w in range(first, end):
            if lost[w - first]:
                below += popcount(lost[w - first] & indexes_below(x.first - (w << 6)))
                above += popcount(lost[w - first] & ~indexes_below(x.last - (w << 6)))
        if below >= SHORTEST_RUN:
            self.move_bound(x, AT_LEAST, x.min, ASKED)
        if above >= SHORTEST_RUN:
            self.move_bound(x, AT_MOST, x.max, ASKED)
        for w in range(first, end):
            mask = lost[w - first]
            mask &= ~indexes_below(x.first - (w << 6)) if below >= SHORTEST_RUN else FULL
            mask &= indexes_below(x.last - (w << 6)) if above >= SHORTEST_RUN else FULL
            while mask:
                self.decide_value(x, UNEQUAL, value_at(x, (w << 6) + lowest_bit(mask)), ASKED)
                mask &= mask - 1
        self.follow(x)

    def follow(self, x: Var) -> None:
        history = self.histories + x.id
        if x.min > history.low:
            self.move_bound(x, AT_LEAST, x.min, BY_HOLES)
        if x.max < history.high:
            self.move_bound(x, AT_MOST, x.max, BY_HOLES)
        if x.size == 1 and not history.flag and not history.latest[EQUAL]:
            self.decide_value(x, EQUAL, x.min, BY_BOUNDS)

    def undo(self) -> None:
        items, truth, heap = self.atoms.items, self.atoms.truth, cython.address(self.atoms.heap)
        depth, event = self.store.depth, self.events + self.count - 1
        while event.depth > depth:
            history = self.histories + event.variable
            history.latest[event.relation] = event.previous
            if event.relation == AT_LEAST:
                history.low = event.old
            elif event.relation == AT_MOST:
                history.high = event.old
            elif event.relation == UNEQUAL and self.store.variables[event.variable].bits:
                history.stamps[root_index(self.store.variables + event.variable, event.value)] = 0
            literal = event.literals
            while literal:
                truth[literal] = False
                items[literal >> 1].phase = literal & 1
                if heap.scores[literal >> 1] > 0:
                    insert(heap, literal >> 1)
                literal = items[literal >> 1].next
            event -= 1
        self.steps += self.count - 1 - (event - self.events)
        self.count = event - self.events + 1
        self.visited = min(self.visited, self.count)

    def literal(self, x: Var, relation: cython.int, value: i64, since: cython.int) -> cython.int:
        """Return the literal of an atom that is open at the root. `since` is its event, or 0."""
        history = self.histories + x.id
        if history.flag:
            greater: cython.bint = relation == AT_LEAST
            if relation < AT_LEAST:
                greater = (value == history.root_high) == (relation == EQUAL)
            return 2 * history.flag + (not greater)
        if relation >= AT_LEAST:
            # One atom for each cut of the root's values.
            value = root_value(history, x, AT_LEAST, value + (relation == AT_MOST)) - (relation == AT_MOST)
        literal = self.atoms.find(x.id, relation, value)
        if not literal:
            literal = self.atoms.make(x.id, relation, value)
            if since:
                self.mark(self.events + since, literal)
        return literal

    def read_root(self) -> cython.bint:
        """Take in the root's changes. Return whether they decide atoms, which event 0 then lists."""
        store, root = self.store, self.events
        root.literals = 0
        self.overflowed = False
        if store.clock == self.root_clock:
            return False
        self.steps += store.n_variables >> 2
        for i in range(store.n_variables):
            x, history = store.variables + i, self.histories + i
            if x.changed_at <= self.root_clock:
                continue
            history.low = history.root_low = x.min
            history.high = history.root_high = x.max
            if x.bits:
                memcpy(history.root_bits, x.bits, 8 * x.words)
            for bounds in range(2):
                shelf = self.atoms.shelves + 2 * i + bounds
                self.steps += shelf.count
                relation: cython.int = AT_LEAST if bounds else EQUAL
                for k in range(shelf.count):
                    value = shelf.entries[k].value
                    if entails(x, relation, value):
                        self.mark(root, 2 * shelf.entries[k].atom)
                    elif entails(x, relation ^ 1, opposite_value(relation, value)):
                        self.mark(root, 2 * shelf.entries[k].atom + 1)
        self.root_clock = store.clock
        return root.literals != 0

    def atom(self, event: cython.int) -> tuple[int, int, int]:
        """Return the variable, relation and value of an event."""
        if not 0 < event < self.count:
            raise IndexError(f"there is no event {event}")
        return self.events[event].variable, self.events[event].relation, self.events[event].value
