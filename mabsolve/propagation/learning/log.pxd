cimport cython

from mabsolve.propagation.arena cimport Arena
from mabsolve.propagation.bits cimport FULL, Ints, Words, highest_bit, i64, lowest_bit, u64
from mabsolve.propagation.learning.atoms cimport Atoms
from mabsolve.propagation.store cimport Journal, Store
from mabsolve.propagation.variable cimport AT_LEAST, Var, value_at

cdef enum:  # causes of an event, besides a constraint's number
    BY_SEARCH = -1     # a decision if it is the first of its level, and otherwise the objective's bound
    BY_CLAUSE = -2
    BY_HOLES = -3      # a bound moved past values that were already removed
    BY_VALUE = -4      # a bound of a variable that was assigned
    BY_BOUNDS = -5     # the value of a variable whose bounds met
    BY_DECISIONS = -6  # no better reason is known

cdef struct Event:  # an atom became true
    i64 value
    i64 old         # of a bound: the one before
    int variable
    int relation
    int previous    # the latest event before it with this variable and relation, or 0
    int cause
    int hint        # the clause, or the variable whose change woke the constraint
    int depth
    int literals    # the first of those that it made true; `Atom.next` leads on

cdef struct History:  # of one variable
    i64 low           # the bounds as logged
    i64 high
    i64 root_low
    i64 root_high
    int latest[4]     # by relation: an event, or 0
    int flag          # of a variable with two values: the atom that says it has the greater
    Words root_bits   # of a bitset
    Ints stamps       # of a bitset, by index: the event that removed it alone, or 0

ctypedef Event* Events
ctypedef History* Histories


@cython.final
cdef class Log(Journal):
    cdef Store store
    cdef Arena arena
    cdef readonly Atoms atoms
    cdef Events events  # event 0 stands for the root
    cdef readonly int count
    cdef int room, most_events, widest
    cdef int visited    # the clauses have seen the events before this one
    cdef Histories histories
    cdef int source     # the cause to log for the changes being made now, or 0 to log `store.cause`
    cdef int clause
    cdef readonly bint overflowed
    cdef i64 root_clock, steps

    cdef bint grow(self) noexcept
    cdef inline Events append(self, Var x, int relation, i64 value, int cause) noexcept
    cdef inline void mark(self, Events event, int literal) noexcept
    cdef inline void settle_flag(self, Var x, bint greater) noexcept
    cdef void move_bound(self, Var x, int relation, i64 value, int cause) noexcept
    cdef void decide_value(self, Var x, int relation, i64 value, int cause) noexcept
    cdef void follow(self, Var x) noexcept
    cdef int literal(self, Var x, int relation, i64 value, int since) except -1
    cdef bint read_root(self) except -1


cdef inline bint is_decision(Events event) noexcept:
    return event.depth != event[-1].depth


cdef inline int root_index(Var x, i64 value) noexcept:
    """The least index, of a bitset, whose value is at least this one. Needs a value within its capacity."""
    if x.values == NULL:
        return <int>(value - x.base)
    cdef int low = 0, high = x.capacity - 1, middle
    while low < high:
        middle = (low + high) >> 1
        if x.values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline i64 root_value(Histories history, Var x, int relation, i64 value) noexcept:
    """Move a bound, which lies within those of the root, inwards to a value that a bitset has there."""
    if x.bits == NULL:
        return value
    cdef int index = root_index(x, value), w
    cdef u64 word
    if relation == AT_LEAST:
        w = index >> 6
        word = history.root_bits[w] & (FULL << (index & 63))
        while word == 0:
            w += 1
            word = history.root_bits[w]
        return value_at(x, (w << 6) + lowest_bit(word))
    index -= value_at(x, index) > value
    w = index >> 6
    word = history.root_bits[w] & (FULL >> (63 - (index & 63)))
    while word == 0:
        w -= 1
        word = history.root_bits[w]
    return value_at(x, (w << 6) + highest_bit(word))
