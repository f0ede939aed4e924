"""Integer types and the few C operations that the kernel needs."""

ctypedef long long i64
ctypedef unsigned long long u64
ctypedef i64* Longs
ctypedef u64* Words
ctypedef int* Ints
ctypedef double* Doubles

# The work that a step is charged, in units of about a nanosecond. Budgets count work and not seconds, so that
# runs are reproducible, and a changed price changes the search. A module declares its prices at its top, where
# C sees constants. A count that is charged without a price costs 1 each, and a shifted one a fraction of that.
ctypedef const int Price

cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static __inline int mab_lowest(unsigned long long w) { unsigned long i; _BitScanForward64(&i, w); return i; }
    static __inline int mab_highest(unsigned long long w) { unsigned long i; _BitScanReverse64(&i, w); return i; }
    #else
    #define mab_lowest(w) __builtin_ctzll(w)
    #define mab_highest(w) (63 - __builtin_clzll(w))
    #endif
    /* Without -mpopcnt the builtin is a library call, which is slower than this. */
    static inline int mab_popcount(unsigned long long w) {
        w -= (w >> 1) & 0x5555555555555555ULL;
        w = (w & 0x3333333333333333ULL) + ((w >> 2) & 0x3333333333333333ULL);
        return (int)((((w + (w >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56);
    }
    #define MAB_FULL (~0ULL)
    #define MAB_LIMIT (1LL << 62)
    """
    int lowest_bit "mab_lowest" (u64 word) noexcept nogil
    int highest_bit "mab_highest" (u64 word) noexcept nogil
    int popcount "mab_popcount" (u64 word) noexcept nogil
    const u64 FULL "MAB_FULL"
    const i64 LIMIT "MAB_LIMIT"  # every value, and every sum that lowering admits, lies strictly inside ±LIMIT


cdef inline u64 bit(i64 index) noexcept:
    """The mask of `index` within its word, which is word `index >> 6`."""
    return (<u64>1) << (index & 63)


cdef inline i64 floor_div(i64 a, i64 b) noexcept:
    cdef i64 quotient = a // b
    return quotient - 1 if quotient * b != a and (a < 0) != (b < 0) else quotient


cdef inline i64 ceil_div(i64 a, i64 b) noexcept:
    cdef i64 quotient = a // b
    return quotient + 1 if quotient * b != a and (a < 0) == (b < 0) else quotient


cdef inline u64 next_random(Words state) noexcept:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 z = state[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)
