"""A variable's domain, and the reads on it. They are here so that C inlines them in every module.

A domain is a bitset over indexes, or an interval with a tree of holes (`bits` is NULL).
Only the functions with `index` in their name need a bitset.
"""

from mabsolve.propagation.bits cimport FULL, LIMIT, Longs, Words, bit, highest_bit, i64, lowest_bit, popcount, u64

cdef enum:  # events; becoming fixed raises all of them
    MIN = 1
    MAX = 2
    BOUNDS = 3
    DOMAIN = 7

cdef enum:  # relations between a variable and a value. The opposite of r is r ^ 1, with the value moved by 1
    EQUAL = 0
    UNEQUAL = 1
    AT_LEAST = 2
    AT_MOST = 3

cdef struct Hole:  # a node of a crit-bit tree, over the offsets start..start + 2^shift - 1 from the variable's base
    i64 start
    int shift       # 6 in a leaf
    u64 mask        # of a leaf: the offsets that were removed
    Hole* sides[2]  # of a branch: a node within each half
    Hole* next      # in the store's stock of nodes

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


cdef inline u64 hole_word(Var x, i64 offset) noexcept:
    """The holes of an interval, in the word of 64 offsets that holds this one."""
    cdef Hole* node = x.holes
    while node != NULL and node.shift > 6:
        node = node.sides[(offset >> (node.shift - 1)) & 1]
    return node.mask if node != NULL and node.start == offset & ~63 else 0


cdef inline bint is_hole(Var x, i64 value) noexcept:
    return x.holes != NULL and (hole_word(x, value - x.base) & bit(value - x.base)) != 0


cdef inline i64 count_holes(Hole* node, i64 low, i64 high) noexcept:
    """Count the holes of an interval at the offsets low..high."""
    if node == NULL or low > high or high < node.start or (low > node.start and (low - node.start) >> node.shift):
        return 0
    if node.shift > 6:
        return count_holes(node.sides[0], low, high) + count_holes(node.sides[1], low, high)
    return popcount(node.mask & (FULL << max(low - node.start, 0)) & (FULL >> max(node.start + 63 - high, 0)))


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
    if x.holes == NULL:
        return value
    cdef i64 offset = value - x.base
    cdef u64 word = ~hole_word(x, offset) & (FULL << (offset & 63))
    while word == 0:
        offset += 64
        word = ~hole_word(x, offset)
    return x.base + (offset & ~63) + lowest_bit(word)


cdef inline i64 previous_value(Var x, i64 value) noexcept:
    """The greatest value of the domain below `value`, or -LIMIT."""
    if value <= x.min:
        return -LIMIT
    if value > x.max:
        return x.max
    if x.bits != NULL:
        return value_at(x, previous_index(x, index_from(x, value)))
    cdef i64 offset = value - 1 - x.base
    cdef u64 word = ~hole_word(x, offset) & (FULL >> (63 - (offset & 63)))
    while word == 0:
        offset -= 64
        word = ~hole_word(x, offset)
    return x.base + (offset & ~63) + highest_bit(word)


cdef inline bint entails(Var x, int relation, i64 value) noexcept:
    if relation >= AT_LEAST:
        return x.min >= value if relation == AT_LEAST else x.max <= value
    return x.size == 1 and x.min == value if relation == EQUAL else not contains(x, value)


cdef inline i64 opposite_value(int relation, i64 value) noexcept:
    return value - (relation == AT_LEAST) + (relation == AT_MOST)


cdef inline u64 window(Var x, i64 start) noexcept:
    """The values start..start+63 of the domain, as a mask."""
    cdef i64 shift
    cdef int index
    cdef u64 mask = 0
    if start > x.max or start + 63 < x.min:
        return 0
    if x.values != NULL:
        index = next_index(x, index_from(x, max(start, x.min)) - 1)
        while index >= 0 and x.values[index] - start < 64:
            mask |= bit(x.values[index] - start)
            index = next_index(x, index)
        return mask
    shift = start - x.base
    if x.bits == NULL:
        if x.holes != NULL:
            mask = hole_word(x, shift) >> (shift & 63)
            if shift & 63:
                mask |= hole_word(x, shift + 64) << (64 - (shift & 63))
        return ~mask & (FULL << max(x.min - start, 0)) & (FULL >> max(start + 63 - x.max, 0))
    if shift < 0:
        return x.bits[0] << -shift
    mask = x.bits[shift >> 6] >> (shift & 63)
    if shift & 63 and (shift >> 6) + 1 < x.words:
        mask |= x.bits[(shift >> 6) + 1] << (64 - (shift & 63))
    return mask
