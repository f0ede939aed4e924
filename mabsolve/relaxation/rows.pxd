cimport cython

from mabsolve.propagation.kernel cimport Doubles, Var, i64

cdef struct Column:
    Var variable       # NULL for an auxiliary column, whose bounds never change
    i64 value          # it is 1 if the variable has this value; or with LIMIT, it is the variable
    i64 low
    i64 high
    i64 root_low
    i64 root_high
    i64 cost
    double scale       # the simplex has the column divided by this

cdef struct Term:
    i64 coeff
    int column

cdef struct Row:
    int start
    int count
    i64 low            # -LIMIT if this side is open
    i64 high           # LIMIT if this side is open
    double reach       # at least the magnitude of any partial sum of its terms and a side
    double norm        # of its coefficients
    double scale       # the simplex has the row times this
    int place          # its number in the simplex, or -1
    i64 used_at        # the latest solve in which it was tight

ctypedef Column* Columns
ctypedef Term* Terms
ctypedef Row* RowArray


@cython.final
cdef class Rows:
    cdef Columns columns
    cdef RowArray items
    cdef Terms terms
    cdef readonly int count
    cdef int room, n_terms, term_room

    cdef int open(self, int most_terms) except -1
    cdef RowArray close(self, i64 low, i64 high) noexcept
    cdef void measure(self, RowArray row) noexcept
    cdef int copy(self, Rows source, int index) except -1


cdef inline void add_term(Rows rows, int column, i64 coeff) noexcept:
    rows.terms[rows.n_terms].column, rows.terms[rows.n_terms].coeff = column, coeff
    rows.n_terms += 1


cdef inline double activity(Rows rows, RowArray row, Doubles point) noexcept:
    cdef Terms term = rows.terms + row.start, end = term + row.count
    cdef double total = 0
    while term != end:
        total += term.coeff * point[term.column]
        term += 1
    return total


cdef inline double magnitude(Columns column) noexcept:
    return max(-column.root_low, column.root_high, 1)
