cimport cython

from mabsolve.propagation.kernel cimport Arena, Ints, Longs, i64

cdef enum:  # kinds of node. Those up to LOOKUP are a function of `total`, a weighted sum of their operands
    CLAMP = 0      # the total, held within least..most
    DISTANCE = 1   # from the total to least..most
    INSIDE = 2     # whether the total lies in least..most
    BEYOND = 3     # whether it does not
    LOOKUP = 4     # table[total]
    INPUT = 5
    PRODUCT = 6
    QUOTIENT = 7
    REMAINDER = 8
    MAXIMUM = 9    # of the operands, each times its coefficient
    ELEMENT = 10   # the first operand is a position among the others
    MISMATCH = 11  # the fewest operands that differ from a row of the table, which has `most` rows

cdef struct Link:  # an operand of a node, or a use of one
    i64 node
    i64 coeff
    i64 when  # it counts as whether the operand has this value; or as the operand itself, if this is LIMIT

ctypedef Link* Links

cdef struct Node:
    i64 value
    i64 total
    i64 least
    i64 most
    i64 saved_in   # the last trial that changed it
    double weight  # of a violation; 0 for any other node
    double slope   # of a violation: its penalty is weight * (1 + slope * value)
    int kind
    int rank       # above that of its operands
    int next       # in the queue of its rank: the next node, or -1; -2 while it is not queued
    int place      # 1 + its position among the violated, or 0
    Links uses     # in the order of `when`
    int n_keyed    # those whose `when` is a value
    int n_uses
    Links operands
    Longs table
    i64 low        # bounds on its value
    i64 high
    int n_operands
    int variable   # of an input

ctypedef Node* Nodes

cdef struct Change:
    Nodes node
    i64 value
    i64 total

ctypedef Change* Changes


@cython.final
cdef class Graph:
    cdef Arena arena
    cdef Nodes nodes
    cdef readonly int count
    cdef Ints queues     # by rank: the first node, or -1
    cdef int n_queued
    cdef Changes changes  # of this trial: each node as it was
    cdef int n_changes
    cdef i64 trial
    cdef double penalty  # by how much this trial has raised the sum of the penalties
    cdef Ints violated
    cdef readonly int n_violated
    cdef Longs kept      # by node: its value at the last `keep`
    cdef Ints unkept     # the nodes that may have changed since, and a flag for each
    cdef char* is_unkept
    cdef int n_unkept
    cdef i64 steps

    cdef i64 computed(self, Nodes node) noexcept
    cdef i64 mismatches(self, Nodes node, i64 first) noexcept
    cdef inline void save(self, Nodes node) noexcept
    cdef inline void notify(self, Links use, i64 change) noexcept
    cdef inline void notify_keyed(self, Nodes node, i64 value, i64 change) noexcept
    cdef inline void set_value(self, Nodes node, i64 value) noexcept
    cdef void move(self, Nodes node, i64 value) noexcept
    cdef void note(self, int number) noexcept
    cdef void commit(self) noexcept
    cdef void undo(self) noexcept
    cpdef void keep(self) noexcept
    cdef i64 nearest_row
