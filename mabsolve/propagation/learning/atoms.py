"""The statements about one variable that clauses are made of."""

import cython
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memmove
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.bits import i64
from cython.cimports.mabsolve.propagation.heap import Heap, insert, rise, take_top
from cython.cimports.mabsolve.propagation.learning.atoms import (
    Atom,
    AtomList,
    Entry,
    Shelf,
    Shelves,
    first_from,
)
from cython.cimports.mabsolve.propagation.variable import AT_MOST

LARGEST_INCREMENT = cython.declare(cython.double, 1e100)


class Atoms:
    """Numbers for x = v and x >= v, given when a clause first needs one, with their truth and activity.

    The log keeps the truth in step with the domains.
    """

    def __init__(self, n_variables: i64) -> None:
        self.shelves = cython.cast(Shelves, calloc(2 * n_variables + 1, cython.sizeof(Shelf)))
        if not self.shelves:
            raise MemoryError
        self.n_shelves = 2 * n_variables
        self.count, self.room, self.unused = 1, 0, 0
        self.increment = 1.0
        self.items: AtomList = cython.NULL
        self.truth: cython.p_char = cython.NULL
        self.heap: Heap = Heap(cython.NULL, cython.NULL, cython.NULL, 0)
        self.grow()

    def __dealloc__(self) -> None:
        for i in range(self.n_shelves):
            free(self.shelves[i].entries)
        free(self.shelves)
        free(self.items)
        free(self.truth)
        free(self.heap.scores)
        free(self.heap.places)
        free(self.heap.items)

    def grow(self) -> cython.int:
        room: i64 = 2 * cython.cast(i64, self.room) + 64
        if not (
            room < 1 << 29
            and resize(cython.address(self.items), room * cython.sizeof(Atom))
            and resize(cython.address(self.truth), 2 * room)
            and resize(cython.address(self.heap.scores), 8 * room)
            and resize(cython.address(self.heap.places), 4 * room)
            and resize(cython.address(self.heap.items), 4 * room)
        ):
            raise MemoryError
        for atom in range(self.room, room):
            self.heap.places[atom] = self.truth[2 * atom] = self.truth[2 * atom + 1] = 0
        self.room = room
        return 0

    def find(self, x: cython.int, relation: cython.int, value: i64) -> cython.int:
        """Return the literal, or 0 if it has no atom."""
        shelf = self.shelves + 2 * x + (relation >> 1)
        value += relation == AT_MOST
        k = first_from(shelf, value)
        if k == shelf.count or shelf.entries[k].value != value:
            return 0
        return 2 * shelf.entries[k].atom + (relation & 1)

    def make(self, x: cython.int, relation: cython.int, value: i64) -> cython.int:
        """Return a literal that had no atom. It starts undecided."""
        shelf = self.shelves + 2 * x + (relation >> 1)
        if shelf.count == shelf.room:
            if not resize(cython.address(shelf.entries), (2 * shelf.room + 1) * cython.sizeof(Entry)):
                raise MemoryError
            shelf.room = 2 * shelf.room + 1
        number = self.unused
        if number:
            self.unused = self.items[number].next
        else:
            if self.count == self.room:
                self.grow()
            number = self.count
            self.count += 1
        atom = self.items + number
        atom.variable, atom.relation, atom.value = x, relation & ~1, value + (relation == AT_MOST)
        atom.phase, atom.needed = relation & 1, False
        self.truth[2 * number] = self.truth[2 * number + 1] = False
        self.heap.scores[number] = 0.0
        entry = shelf.entries + first_from(shelf, atom.value)
        memmove(entry + 1, entry, (shelf.entries + shelf.count - entry) * cython.sizeof(Entry))
        entry.value, entry.atom = atom.value, number
        shelf.count += 1
        return 2 * number + (relation & 1)

    def sweep(self) -> None:
        """At the root, give up the atoms that are not marked `needed`, and clear the marks."""
        heap = cython.address(self.heap)
        heap.count = 0
        for i in range(self.n_shelves):
            shelf = self.shelves + i
            kept: cython.int = 0
            for k in range(shelf.count):
                number = shelf.entries[k].atom
                heap.places[number] = 0
                if self.items[number].needed:
                    self.items[number].needed = False
                    shelf.entries[kept] = shelf.entries[k]
                    kept += 1
                    if heap.scores[number] > 0:
                        insert(heap, number)
                else:
                    self.items[number].next, self.unused = self.unused, number
            shelf.count = kept

    def bump(self, atom: cython.int) -> None:
        """Raise the activity of a decided atom. If it is off the heap, a backtrack will put it back."""
        self.heap.scores[atom] += self.increment
        if self.heap.places[atom]:
            rise(cython.address(self.heap), atom)

    def decay(self, factor: cython.double) -> None:
        self.increment /= factor
        if self.increment > LARGEST_INCREMENT:
            for atom in range(1, self.count):
                self.heap.scores[atom] /= self.increment
            self.increment = 1.0

    def most_active(self) -> cython.int:
        """Return the undecided atom of greatest activity, or 0 if none has any."""
        while self.heap.count:
            atom = self.heap.items[1]
            if not (self.truth[2 * atom] or self.truth[2 * atom + 1]):
                return atom
            take_top(cython.address(self.heap))
        return 0
