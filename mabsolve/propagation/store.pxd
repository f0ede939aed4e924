cimport cython

from mabsolve.propagation.arena cimport Arena
from mabsolve.propagation.bits cimport LIMIT, Ints, Words, i64, u64
from mabsolve.propagation.trail cimport Trail, save_cell, save_snapshot
from mabsolve.propagation.variable cimport AT_LEAST, AT_MOST, EQUAL, Hole, Var, Vars

cdef struct Level:  # what `pop` restores
    i64 n_cells
    i64 n_snapshots
    int n_fixed
    int n_open
    int n_prunings
    double log_open
    Hole* spare

cdef struct Pruning:  # one reduction of one domain
    int variable
    int constraint    # -1 for a decision, a nogood or the objective bound
    int trigger       # the variable whose change woke the constraint, or -1
    i64 turn          # equal for the prunings that one exit of the trigger from the queue caused
    i64 removed       # how many values

cdef struct Mark:  # how one bound has moved since a trace began
    i64 at      # the clock at its last move
    i64 moves
    int cause

ctypedef Mark* Marks
ctypedef Level* Levels
ctypedef Pruning* Prunings


cdef class Journal:
    cdef Words lost_words  # room for any bitset

    cdef void bounded(self, Var x, i64 low, i64 high) noexcept
    cdef void lost(self, Var x, i64 value) noexcept
    cdef void sieved(self, Var x, int first, int end, Words lost) noexcept
    cdef void undo(self) noexcept


@cython.final
cdef class Store:
    cdef Arena arena
    cdef Trail trail
    cdef Var variables          # variable i is `variables + i`
    cdef readonly int n_variables
    cdef Vars open              # the branchable variables; the first n_open are unassigned
    cdef readonly int n_open, n_branchable
    cdef readonly double log_open  # sum of log_size over those
    cdef Vars fixed             # all assigned variables, oldest first; also the queue of assignments
    cdef int n_fixed, next_fixed
    cdef Vars queue             # ring of the other changed variables
    cdef unsigned int head, tail, ring
    cdef Levels levels
    cdef readonly int depth
    cdef int level_room
    cdef Hole* spare            # the last node of holes in use; nodes are reused after a backtrack
    cdef i64 clock              # counts domain changes
    cdef i64 node_start         # trail.snapshots[node_start:] are the domains reduced at this node, as they were
    cdef readonly int wiped     # the variable whose domain the last failure would have emptied, or -1
    cdef public bint logging    # whether prunings are recorded
    cdef Prunings prunings      # those of the current branch; this node's begin at node_prunings
    cdef int n_prunings, node_prunings
    cdef int cause, trigger     # the constraint that is pruning now, and the variable that woke it
    cdef i64 turn
    cdef public bint learning   # whether `journal` is told of changes, and only what can explain them runs
    cdef Journal journal
    cdef bint tracing           # whether `marks` is kept: the lower bound of x is at 2x, and the upper at 2x + 1
    cdef i64 traced_from
    cdef Marks marks
    cdef public object monitor  # called every few milliseconds; it raises to stop the search
    cdef object interruption    # what it raised inside a propagator
    cdef public i64 work        # what has been charged, in units of about a nanosecond
    cdef i64 call_at            # the work at which a long loop calls the monitor

    cdef int lay_out(self, Var x, object domain, bint enumerated, dict templates) except -1
    cpdef int push(self) except -1
    cpdef void pop(self) noexcept
    cdef void begin_node(self) noexcept
    cdef void clear_queue(self) noexcept
    cpdef void measure_root(self) noexcept
    cdef inline void record(self, Var x, i64 removed) noexcept
    cdef inline void announce(self, Var x, int events, i64 removed) noexcept
    cdef inline void settle(self, Var x, i64 removed) noexcept
    cdef inline i64 clear(self, Var x, int w, u64 mask) noexcept
    cdef i64 clear_span(self, Var x, int low, int high) noexcept
    cdef bint wipe(self, Var x) noexcept
    cdef inline bint shrink(self, Var x, i64 low, i64 high) noexcept
    cdef bint narrow(self, Var x, i64 low, i64 high) noexcept
    cdef i64 count_values(self, Var x, i64 low, i64 high) noexcept
    cdef Hole* new_hole(self, i64 start, int shift) noexcept
    cdef bint add_hole(self, Var x, i64 offset) noexcept
    cdef bint discard(self, Var x, i64 value) noexcept
    cdef bint remove_index(self, Var x, int index) noexcept
    cdef bint remove_range(self, Var x, i64 low, i64 high) noexcept
    cdef bint keep_word(self, Var x, int w, u64 mask) noexcept
    cdef bint keep_bits(self, Var x, Words mask) noexcept
    cpdef int spend(self, i64 work) except -1
    cdef bint call_monitor(self) noexcept
    cdef int require_intact(self) except -1
    cdef int begin_trace(self) except -1
    cdef void trace(self, Var x, i64 low, i64 high) noexcept
    cdef Var checked(self, int x) except NULL


# The changes that propagators make most. Each returns False if it would empty the domain.

cdef inline bint set_min(Store store, Var x, i64 value) noexcept:
    return value <= x.min or store.narrow(x, value, LIMIT)


cdef inline bint set_max(Store store, Var x, i64 value) noexcept:
    return value >= x.max or store.narrow(x, -LIMIT, value)


cdef inline bint set_bounds(Store store, Var x, i64 low, i64 high) noexcept:
    return (low <= x.min and high >= x.max) or store.narrow(x, low, high)


cdef inline bint assign(Store store, Var x, i64 value) noexcept:
    return (x.min == value and x.max == value) or store.narrow(x, value, value)


cdef inline bint remove(Store store, Var x, i64 value) noexcept:
    return value < x.min or value > x.max or store.discard(x, value)


cdef inline bint impose(Store store, Var x, int relation, i64 value) noexcept:
    if relation == AT_LEAST:
        return set_min(store, x, value)
    if relation == AT_MOST:
        return set_max(store, x, value)
    return assign(store, x, value) if relation == EQUAL else remove(store, x, value)


cdef inline void save(Store store, void* cell) noexcept:
    """Have a backtrack restore this 8-byte cell. Call it before writing to the cell."""
    cdef void* trail = <void*>store.trail  # An attribute as an argument would have its references counted.
    save_cell(<Trail>trail, cell)


cdef inline void save_domain(Store store, Var x) noexcept:
    cdef void* trail = <void*>store.trail
    save_snapshot(<Trail>trail, x)


cdef inline void charge(Store store, i64 work) noexcept:
    store.work += work


cdef inline bint overdue(Store store, i64 work) noexcept:
    """Charge part of a long loop. If this is true, return a failure: the network raises in its place."""
    store.work += work
    return store.work > store.call_at and store.call_monitor()
