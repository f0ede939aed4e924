"""A variable's domain, and the reads on it. They are here so that C inlines them in every module.

A domain is a bitset over indexes, or an interval with a list of holes (`bits` is NULL).
Only the functions with `index` in their name need a bitset.
"""

from mabsolve.propagation.bits cimport FULL, LIMIT, Longs, Words, bit, highest_bit, i64, lowest_bit, u64

cdef enum:  # events; becoming fixed raises all of them
    MIN = 1
    MAX = 2
    BOUNDS = 3
    DOMAIN = 7

cdef struct Hole:
    i64 value
    Hole* next

cdef struct Variable:
    i64 min
    i64 max
    i64 size
    u64 word          # the bitset itself, when one word holds it
    int first         # indexes of min and max, for a bitset
    int last
    Hole* holes       # of an interval; those outside min..max are stale
    Words bits
    Longs values      # index -> value; NULL when value = base + index
    i64 base
    int words
    int capacity      # number of indexes
    int id
    int events        # raised since the variable last left the queue
    i64 saved_at      # the trail's stamp when it was last saved
    i64 changed_at    # the store's clock at its last change
    void* watches
    int n_watches
    int slot          # position in the store's `open`; -1 if search never branches on it
    bint queued
    double log_size   # of its size at the root of the run

ctypedef Variable* Var
ctypedef Var* Vars


cdef inline i64 value_at(Var x, int index) noexcept:
    return x.base + index if x.values == NULL else x.values[index]


cdef inline int index_from(Var x, i64 value) noexcept:
    """The least index, present or not, whose value is at least `value`. Needs min <= value <= max."""
    if x.values == NULL:
        return <int>(value - x.base)
    cdef int low = x.first, high = x.last, middle
    while low < high:
        middle = (low + high) >> 1
        if x.values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint has_index(Var x, int index) noexcept:
    return (x.bits[index >> 6] >> (index & 63)) & 1


cdef inline int index_of(Var x, i64 value) noexcept:
    """The index of a value in the current domain, or -1."""
    if value < x.min or value > x.max:
        return -1
    cdef int index = index_from(x, value)
    return index if has_index(x, index) and (x.values == NULL or x.values[index] == value) else -1


cdef inline int next_index(Var x, int index) noexcept:
    """The least present index above `index`, or -1."""
    if index >= x.last:
        return -1
    index += 1
    cdef int w = index >> 6
    cdef u64 word = x.bits[w] & (FULL << (index & 63))
    while word == 0:
        w += 1
        word = x.bits[w]
    return (w << 6) + lowest_bit(word)


cdef inline int previous_index(Var x, int index) noexcept:
    """The greatest present index below `index`, or -1."""
    if index <= x.first:
        return -1
    index -= 1
    cdef int w = index >> 6
    cdef u64 word = x.bits[w] & (FULL >> (63 - (index & 63)))
    while word == 0:
        w -= 1
        word = x.bits[w]
    return (w << 6) + highest_bit(word)


cdef inline bint is_hole(Var x, i64 value) noexcept:
    cdef Hole* hole = x.holes
    while hole != NULL and hole.value != value:
        hole = hole.next
    return hole != NULL


cdef inline bint contains(Var x, i64 value) noexcept:
    if x.bits != NULL:
        return index_of(x, value) >= 0
    return x.min <= value <= x.max and not is_hole(x, value)


cdef inline i64 next_value(Var x, i64 value) noexcept:
    """The least value of the domain above `value`, or LIMIT. Safe while values are being removed."""
    if value >= x.max:
        return LIMIT
    if value < x.min:
        return x.min
    value += 1
    if x.bits != NULL:
        return value_at(x, next_index(x, index_from(x, value) - 1))
    while is_hole(x, value):
        value += 1
    return value


cdef inline u64 window(Var x, i64 start) noexcept:
    """The values start..start+63 of the domain, as a mask."""
    cdef i64 shift, value
    cdef u64 mask = 0
    if start > x.max or start + 63 < x.min:
        return 0
    if x.bits == NULL or x.values != NULL:
        value = next_value(x, start - 1)
        while value < LIMIT and value - start < 64:
            mask |= bit(value - start)
            value = next_value(x, value)
        return mask
    shift = start - x.base
    if shift < 0:
        return x.bits[0] << -shift
    mask = x.bits[shift >> 6] >> (shift & 63)
    if shift & 63 and (shift >> 6) + 1 < x.words:
        mask |= x.bits[(shift >> 6) + 1] << (64 - (shift & 63))
    return mask
