cimport cython

from mabsolve.propagation.kernel cimport (
    AT_MOST, EQUAL, Arena, Ints, Propagator, Store, Var, i64, remove, set_max, set_min,
)

cdef struct Literal:
    Var variable
    i64 value
    int relation  # any but UNEQUAL
    bint refuted  # on a branch: its opposite was posted
    i64 conflicts  # on a branch: the run's count when it was decided; once refuted, those below it
    double share   # on a branch: the part of the variable's domain that it kept

ctypedef Literal* Literals

cdef struct Nogood:  # prefix[0..length - 1] and `last` cannot all hold; one branch's nogoods share a prefix
    Literals prefix
    Literal last
    int length
    int watched[2]  # positions; `length` stands for `last`

cdef struct Watcher:
    Nogood* nogood
    Var blocker  # while it lacks `value`, the nogood cannot be violated and is not even read
    i64 value
    int side

cdef struct Bucket:
    Watcher* items
    int count
    int room

ctypedef Bucket* Buckets


@cython.final
cdef class Nogoods(Propagator):
    cdef Arena arena
    cdef Buckets buckets
    cdef Ints first_bucket, masks  # a variable's first bucket is for bounds; the others are by value & mask
    cdef i64 n_buckets
    cdef readonly i64 count
    cdef bint exhausted
    cdef list units  # (variable, value) pairs that wait for the root

    cdef inline Buckets bucket(self, Literals literal) noexcept
    cdef void enlist(self, Nogood* nogood, int side) noexcept
    cdef bint visit(self, Store store, Buckets bucket) noexcept
    cdef int add(self, Store store, Literals prefix, int length, Literals last) except -1
    cdef int record(self, Store store, Literals branch, int length, i64 least=*) except -1
    cdef int add_violated(self, Literals literals, int count) except -1
    cdef int post_units(self, Store store) except -1


cdef inline bint is_true(Literals literal) noexcept:
    cdef Var x = literal.variable
    if literal.relation == EQUAL:
        return x.size == 1 and x.min == literal.value
    return x.max <= literal.value if literal.relation == AT_MOST else x.min >= literal.value


cdef inline bint refute(Store store, Literals literal) noexcept:
    if literal.relation == EQUAL:
        return remove(store, literal.variable, literal.value)
    if literal.relation == AT_MOST:
        return set_min(store, literal.variable, literal.value + 1)
    return set_max(store, literal.variable, literal.value - 1)
