cimport cython

from mabsolve.propagation.bits cimport Ints, i64
from mabsolve.propagation.learning.atoms cimport Atoms
from mabsolve.propagation.learning.log cimport Log
from mabsolve.propagation.store cimport Store

cdef struct Clause:  # its literals follow it. The first two are watched
    int size
    int glue      # the fewest decision levels that its literals have spanned; 0 if it is never deleted
    int tag       # of a learnt clause, the conflict that last used it; of any other, its constraint
    int position  # where the last search for a literal to watch ended

cdef enum:
    HEADER = 4  # the ints of a Clause

cdef struct Watcher:
    int blocker  # another literal of the clause. While it is true, the clause is not read
    int clause   # its offset, negated if the blocker is its only other literal

ctypedef Watcher* Watchers

cdef struct WatchList:
    Watchers items
    int count
    int room

ctypedef Clause* ClauseAt
ctypedef WatchList* WatchLists


@cython.final
cdef class Clauses:
    cdef Store store
    cdef Log log
    cdef Atoms atoms
    cdef Ints memory
    cdef i64 used, room
    cdef WatchLists lists  # by literal: the clauses to visit when it becomes true
    cdef int n_lists
    cdef readonly int n_learnt
    cdef readonly i64 learnt_size  # in ints
    cdef int failed        # the clause that failed, or 0
    cdef i64 steps
    cdef readonly i64 propagations  # events visited, as SAT solvers count

    cdef inline bint enlist(self, int literal, int blocker, int clause) noexcept
    cdef int watch(self, int clause) except -1
    cdef int add(self, Ints literals, int size, int glue, int tag) except -1
    cdef inline bint imply(self, int literal, int clause) noexcept
    cdef bint visit(self, int literal) noexcept
    cdef bint propagate(self) noexcept
    cdef bint propagate_root(self) except -1
    cdef int compact(self) except -1


cdef inline ClauseAt clause_at(Clauses clauses, int offset) noexcept:
    return <ClauseAt>(clauses.memory + offset)


cdef inline Ints literals_of(ClauseAt clause) noexcept:
    return <Ints>(clause + 1)
