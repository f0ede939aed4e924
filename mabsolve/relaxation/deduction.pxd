cimport cython

from mabsolve.propagation.kernel cimport Past, Propagator, Store, Var, i64

cdef struct Summand:  # coeff × the variable, or with a value coeff × [the variable has it]
    Var variable
    i64 value
    i64 coeff
    i64 gain          # while it is explained: how much higher than at the root it is at least

cdef struct Inequality:  # its summands, up to the next inequality's, are at most the limit
    i64 limit
    int start
    int time          # the length of the log when it began to prune

ctypedef Summand* Summands
ctypedef Inequality* Inequalities


@cython.final
cdef class Deduction(Propagator):
    cdef Summands summands
    cdef Inequalities stack
    cdef i64 height   # trailed
    cdef int room, summand_room, n_summands

    cdef int begin(self, int most) except -1
    cdef bint enforce(self, Store store, int first_prunable, i64 limit, i64 slack, int time) noexcept
    cdef Inequalities latest(self, int time) noexcept


cdef inline void add_summand(Deduction deduction, Var variable, i64 value, i64 coeff) noexcept:
    cdef Summands summand = deduction.summands + deduction.n_summands
    summand.variable, summand.value, summand.coeff = variable, value, coeff
    deduction.n_summands += 1
