"""Clauses over atoms, with two watched literals."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.bits import Ints, Price, i64
from cython.cimports.mabsolve.propagation.learning.atoms import relation_of, value_of
from cython.cimports.mabsolve.propagation.learning.clauses import (
    HEADER,
    Watcher,
    WatchList,
    WatchLists,
    clause_at,
    literals_of,
)
from cython.cimports.mabsolve.propagation.learning.log import BY_CLAUSE, Log
from cython.cimports.mabsolve.propagation.store import impose
from cython.cimports.mabsolve.propagation.variable import entails, opposite_value

CLAUSE_STEPS = cython.declare(Price, 2)  # in steps: searching a clause for a literal to watch


class Clauses:
    """The problem's own clauses and the learnt ones, in one block. A clause is known by its offset there."""

    def __init__(self, log: Log) -> None:
        self.log, self.store, self.atoms = log, log.store, log.atoms
        self.memory: Ints = cython.NULL
        self.lists: WatchLists = cython.NULL
        self.used, self.room = 1, 0
        self.n_lists = self.n_learnt = self.learnt_size = self.failed = self.steps = self.propagations = 0

    def __dealloc__(self) -> None:
        for literal in range(self.n_lists):
            free(self.lists[literal].items)
        free(self.lists)
        free(self.memory)

    def state(self, atoms: Sequence[tuple[int, int, int]], tag: cython.int, glue: cython.int = 0) -> bool:
        """At the root, add a clause of (variable, relation, value). Return False if it fails there."""
        relation: cython.int
        value: i64
        undecided = []
        for i, relation, value in atoms:
            x = self.store.checked(i)
            if entails(x, relation, value):
                return True
            if not entails(x, relation ^ 1, opposite_value(relation, value)):
                undecided.append((i, relation, value))
        distinct = dict.fromkeys(
            [self.log.literal(self.store.checked(i), relation, value, 0) for i, relation, value in undecided]
        )
        if len(distinct) < 2:
            return bool(distinct) and bool(self.imply(next(iter(distinct)), 0))
        offset = self.add(cython.NULL, len(distinct), glue, tag)
        k: cython.int = 0
        for literal in distinct:
            literals_of(clause_at(self, offset))[k] = literal
            k += 1
        self.watch(offset)
        return True

    def enlist(self, literal: cython.int, blocker: cython.int, clause: cython.int) -> cython.bint:
        """Visit the clause when the literal becomes false. Return False if memory has run out."""
        watches = self.lists + (literal ^ 1)
        if watches.count == watches.room:
            if not resize(cython.address(watches.items), (2 * watches.room + 2) * cython.sizeof(Watcher)):
                self.store.trail.exhausted = True
                return False
            watches.room = 2 * watches.room + 2
        watches.items[watches.count].blocker, watches.items[watches.count].clause = blocker, clause
        watches.count += 1
        return True

    def watch(self, clause: cython.int) -> cython.int:
        needed = 2 * self.atoms.room
        if self.n_lists < needed:
            if not resize(cython.address(self.lists), needed * cython.sizeof(WatchList)):
                raise MemoryError
            memset(self.lists + self.n_lists, 0, (needed - self.n_lists) * cython.sizeof(WatchList))
            self.n_lists = needed
        literals = literals_of(clause_at(self, clause))
        signed: cython.int = -clause if clause_at(self, clause).size == 2 else clause
        if not (
            self.enlist(literals[0], literals[1], signed) and self.enlist(literals[1], literals[0], signed)
        ):
            raise MemoryError
        return 0

    def add(self, literals: Ints, size: cython.int, glue: cython.int, tag: cython.int) -> cython.int:
        """Return the offset of a new clause, which is still to be watched, and to be filled if it is NULL."""
        offset = self.used
        if offset + HEADER + size > self.room:
            room = self.room + (self.room >> 1) + HEADER + size + 1024
            if room > INT_MAX or not resize(cython.address(self.memory), 4 * room):
                raise MemoryError
            self.room = room
        self.used += HEADER + size
        clause = clause_at(self, offset)
        clause.size, clause.glue, clause.tag, clause.position = size, glue, tag, 2
        if literals:
            memcpy(literals_of(clause), literals, 4 * size)
        if glue:
            self.n_learnt += 1
            self.learnt_size += HEADER + size
        return offset

    def imply(self, literal: cython.int, clause: cython.int) -> cython.bint:
        """Make a literal true because of a clause, and return False on a failure.

        A literal that is not marked false can fail only at the root, where the marks lag behind the domains.
        """
        items = self.atoms.items
        x = self.store.variables + items[literal >> 1].variable
        self.log.source, self.log.clause = BY_CLAUSE, clause
        self.store.cause = -1
        if self.store.logging and clause and not clause_at(self, clause).glue:
            self.store.cause = clause_at(self, clause).tag
        consistent: cython.bint
        if x.size == 2 and self.log.histories[x.id].flag:
            consistent = self.store.remove_index(x, x.last if literal & 1 else x.first)
        else:
            consistent = impose(self.store, x, relation_of(items, literal), value_of(items, literal))
        self.log.source = 0
        return consistent

    def visit(self, literal: cython.int) -> cython.bint:
        """Visit the clauses that watch the opposite of a literal that became true. False is a failure."""
        truth, watches, false = self.atoms.truth, self.lists + literal, literal ^ 1
        kept = watcher = watches.items
        end = watcher + watches.count
        self.steps += 1 + watches.count
        consistent: cython.bint = True
        while watcher != end:
            kept[0] = watcher[0]
            watcher += 1
            other, offset = kept.blocker, kept.clause
            kept += 1
            if truth[other]:
                continue
            if offset > 0:
                clause = clause_at(self, offset)
                literals = literals_of(clause)
                other = kept[-1].blocker = literals[0] ^ literals[1] ^ false
                if truth[other]:
                    continue
                k, size = clause.position, clause.size
                while k < size and truth[literals[k] ^ 1]:
                    k += 1
                if k == size:
                    k = 2
                    while k < clause.position and truth[literals[k] ^ 1]:
                        k += 1
                    k = size if k == clause.position else k
                self.steps += CLAUSE_STEPS
                if k < size:
                    clause.position = k
                    literals[0], literals[1], literals[k] = other, literals[k], false
                    kept -= 1
                    self.enlist(literals[1], other, offset)
                    continue
            if truth[other ^ 1] or not self.imply(other, abs(offset)):
                consistent, self.failed = False, abs(offset)
                break
        while watcher != end:
            kept[0] = watcher[0]
            kept += 1
            watcher += 1
        watches.count = kept - watches.items
        if not consistent:
            clause = clause_at(self, self.failed)
            self.store.cause = -1 if clause.glue else clause.tag
        return consistent

    def propagate(self) -> cython.bint:
        """Visit the literals of the events not yet seen, and of a bounded number that follow from them."""
        log, items = self.log, self.atoms.items
        limit = self.steps + (1 << 14)
        while log.visited < log.count and self.steps < limit:
            event = log.events + log.visited
            log.visited += 1
            self.propagations += 1
            self.store.trigger = event.variable
            literal = event.literals
            while literal:
                if literal < self.n_lists and not self.visit(literal):
                    return False
                literal = items[literal >> 1].next
        return True

    def propagate_root(self) -> cython.bint:
        """Catch up with the root, until the clauses prune no more there. Return False on a failure."""
        while self.log.read_root():
            literal = self.log.events[0].literals
            while literal:
                if literal < self.n_lists and not self.visit(literal):
                    return False
                literal = self.atoms.items[literal >> 1].next
            self.store.spend(self.store.n_variables)
        return True

    def compact(self) -> cython.int:
        """At a propagated root, drop the clauses of negative glue, what is decided, and unused atoms."""
        truth, items = self.atoms.truth, self.atoms.items
        for literal in range(self.n_lists):
            watches = self.lists + literal
            if watches.room > 2 * watches.count + 16:
                free(watches.items)
                watches.items, watches.room = cython.NULL, 0
            watches.count = 0
        offset: cython.int = 1
        end = self.used
        self.steps += end >> 2
        self.used, self.n_learnt, self.learnt_size = 1, 0, 0
        while offset < end:
            old = clause_at(self, offset)[0]
            literals, moved = self.memory + offset + HEADER, self.memory + self.used + HEADER
            offset += HEADER + old.size
            size: cython.int = 0
            for k in range(old.size if old.glue >= 0 else 0):
                if truth[literals[k]]:
                    size = 0
                    break
                moved[size] = literals[k]
                size += not truth[moved[size] ^ 1]
            if size:
                for k in range(size):
                    items[moved[k] >> 1].needed = True
                self.watch(self.add(cython.NULL, size, old.glue, old.tag))
        for x in range(self.store.n_variables):
            items[self.log.histories[x].flag].needed = True
        self.atoms.sweep()
        return 0
