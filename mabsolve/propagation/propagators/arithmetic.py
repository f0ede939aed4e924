"""Differences, distances and products of two variables."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    DOMAIN,
    LATER,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Words,
    bit,
    ceil_div,
    charge,
    floor_div,
    i64,
    lowest_bit,
    remove,
    set_bounds,
    u64,
    value_at,
)

from mabsolve.propagation.forms import Form

WORD_PRICE = cython.declare(Price, 3)  # matching one word of x with y, for one value of z
SHIFT_PRICE = cython.declare(Price, 5)  # and setting up that shift, if x or y has several words


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def shifted(bits: Words, words: cython.int, start: i64) -> u64:
    """Bits start..start + 63 of a bitset, with zeros beyond its ends."""
    w, shift = start >> 6, start & 63
    word: u64 = bits[w] >> shift if 0 <= w < words else 0
    if shift and -1 <= w < words - 1:
        word |= bits[w + 1] << (64 - shift)
    return word


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_range(x: Var) -> cython.bint:
    return x.size == x.max - x.min + 1


@cython.final
@cython.cclass
class Difference(Propagator):
    """Over distinct (x, y, z): x - y + offset is z, or is ±z if `absolute`. Domain consistent.

    Each value of z is tried on all of x and y at once, as a shift. So x and y are dense bitsets.
    """

    offset: i64
    absolute: cython.bint
    x_kept: Words
    y_kept: Words

    def __init__(self, store: Store, scope: Sequence[int], offset: i64, absolute: bool) -> None:
        Propagator.__init__(self, store, scope)
        x, y = self.scope[0], self.scope[1]
        self.offset = x.base - y.base + offset
        self.absolute = absolute
        self.x_kept = store.arena.words(x.words)
        self.y_kept = store.arena.words(y.words)
        self.idempotent = True
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def match(self, shift: i64) -> cython.bint:
        """Mark each index a of x and a + shift of y that are both present. Return whether there is one."""
        x, y = self.scope[0], self.scope[1]
        found: u64 = 0
        for w in range(max(x.first, y.first - shift) >> 6, (min(x.last, y.last - shift) >> 6) + 1):
            start = (w << 6) + shift
            common = x.bits[w] & shifted(y.bits, y.words, start)
            if common:
                found = 1
                self.x_kept[w] |= common
                if start >= 0:
                    self.y_kept[start >> 6] |= common << (start & 63)
                if start & 63 and (start >> 6) + 1 < y.words:
                    self.y_kept[(start >> 6) + 1] |= common >> (64 - (start & 63))
        return found != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        if store.learning:
            # Bounds alone have short reasons. They may slide over holes, and this call must reach a fixpoint.
            clock: i64 = -1
            while clock != store.clock:
                clock = store.clock
                if not (
                    self.keep_distance(store, x, y, z) if self.absolute else self.keep_bounds(store, x, y, z)
                ):
                    return False
            return True
        if not self.absolute and z.size > 2 and is_range(x) and is_range(y) and is_range(z):
            return self.keep_bounds(store, x, y, z)
        value_price = WORD_PRICE if x.words + y.words == 2 else SHIFT_PRICE + WORD_PRICE * x.words
        charge(store, z.size * (1 + self.absolute) * value_price)
        if x.words == 1 and y.words == 1:
            return self.propagate_words(store, x, y, z)
        for w in range(x.words):
            self.x_kept[w] = 0
        for w in range(y.words):
            self.y_kept[w] = 0
        for w in range(z.first >> 6, (z.last >> 6) + 1):
            indexes = kept = z.bits[w]
            while indexes:
                value = value_at(z, (w << 6) + lowest_bit(indexes))
                if not (
                    self.match(self.offset - value) | (self.absolute and self.match(self.offset + value))
                ):
                    kept ^= bit(lowest_bit(indexes))
                indexes &= indexes - 1
            if kept != z.bits[w] and not store.keep_word(z, w, kept):
                return False
        return store.keep_bits(x, self.x_kept) and store.keep_bits(y, self.y_kept)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def propagate_words(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        x_word, y_word = x.word, y.word
        x_kept: u64 = 0
        y_kept: u64 = 0
        for w in range(z.first >> 6, (z.last >> 6) + 1):
            indexes = z.bits[w]
            kept: u64 = 0
            while indexes:
                value = value_at(z, (w << 6) + lowest_bit(indexes))
                for side in range(1 + self.absolute):
                    shift = self.offset + value if side else self.offset - value
                    common: u64 = 0
                    if 0 <= shift < 64:
                        common = x_word & (y_word >> shift)
                        y_kept |= common << shift
                    elif -64 < shift < 0:
                        common = x_word & (y_word << -shift)
                        y_kept |= common >> -shift
                    x_kept |= common
                    kept |= bit(lowest_bit(indexes)) if common else 0
                indexes &= indexes - 1
            if kept != z.bits[w] and not store.keep_word(z, w, kept):
                return False
        if x_kept != x_word:
            store.keep_word(x, 0, x_kept)
        if y_kept != y_word:
            store.keep_word(y, 0, y_kept)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_bounds(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        shift = self.offset - x.base + y.base
        return (
            set_bounds(store, z, x.min - y.max + shift, x.max - y.min + shift)
            and set_bounds(store, x, z.min + y.min - shift, z.max + y.max - shift)
            and set_bounds(store, y, x.min - z.max + shift, x.max - z.min + shift)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_distance(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        shift = self.offset - x.base + y.base
        least, most = x.min - y.max + shift, x.max - y.min + shift
        if not set_bounds(store, z, max(least, -most), max(most, -least)):
            return False
        low, high = -z.max if least <= -z.min else z.min, z.max if most >= z.min else -z.min
        return set_bounds(store, x, low + y.min - shift, high + y.max - shift) and set_bounds(
            store, y, x.min - high + shift, x.max - low + shift
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def refute_sign(self, past: Past, x: Var, y: Var, shift: i64) -> cython.bint:
        """Show by bounds that x - y + shift is not z."""
        z = self.scope[2]
        if past.refute_order(x, shift - past.free_high(z), y) or past.refute_order(
            y, past.free_low(z) - shift, x
        ):
            return True
        if past.refute_order(x, shift - past.high(z), y):
            past.cite_high(z, past.high(z))
            return True
        if past.refute_order(y, past.low(z) - shift, x):
            past.cite_low(z, past.low(z))
            return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x, y = self.scope[0], self.scope[1]
        shift = self.offset - x.base + y.base
        return self.refute_sign(past, x, y, shift) and (
            not self.absolute or self.refute_sign(past, y, x, -shift)
        )


@cython.cfunc
@cython.exceptval(check=False)
def divide(store: Store, x: Var, z: Var, y: Var) -> cython.bint:
    """Keep x within the bounds of z / y."""
    if z.min > 0 or z.max < 0:
        if not remove(store, y, 0):
            return False
    elif y.min <= 0 <= y.max:
        return True
    low, high = x.max + 1, x.min - 1
    for side in range(2):
        near = max(y.min, 1) if side else min(y.max, -1)
        far = y.max if side else y.min
        if y.min <= near <= y.max:
            low = min(
                low, ceil_div(z.min, near), ceil_div(z.min, far), ceil_div(z.max, near), ceil_div(z.max, far)
            )
            high = max(
                high,
                floor_div(z.min, near),
                floor_div(z.min, far),
                floor_div(z.max, near),
                floor_div(z.max, far),
            )
    return set_bounds(store, x, low, high)


@cython.cfunc
@cython.exceptval(check=False)
def square_root(value: i64) -> i64:
    root: i64 = 0
    for position in range(30, -1, -1):
        trial = root | cython.cast(i64, bit(position))
        if trial * trial <= value:
            root = trial
    return root


@cython.final
@cython.cclass
class Product(Propagator):
    """x * y = z, by interval arithmetic. x and y may be one variable."""

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.watch_all(store, BOUNDS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        a, b, c, d = x.min * y.min, x.min * y.max, x.max * y.min, x.max * y.max
        if x != y:
            if not set_bounds(store, z, min(a, b, c, d), max(a, b, c, d)):
                return False
            return divide(store, x, z, y) and divide(store, y, z, x)
        if not set_bounds(store, z, 0 if x.min <= 0 <= x.max else min(a, d), max(a, d)):
            return False
        outer = square_root(z.max)
        inner = square_root(z.min - 1) if z.min > 0 else -1
        return set_bounds(store, x, -outer, outer) and store.remove_range(x, -inner, inner)

    def equation(self) -> Form | None:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        if x.size == 1:
            x, y = y, x
        return ([(y.min, x.id), (-1, z.id)], 0) if y.size == 1 else None

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        a, b, c, d = past.low(x), past.high(x), past.low(y), past.high(y)
        least, most = min(a * c, a * d, b * c, b * d), max(a * c, a * d, b * c, b * d)
        above: cython.bint = least > past.high(z)
        if not above and most >= past.low(z):
            return False
        past.cite(z, AT_MOST if above else AT_LEAST, least - 1 if above else most + 1)
        # Between factors that cannot be negative, one side of each is enough, and a factor 0 is enough alone.
        plain: cython.bint = past.free_low(x) >= 0 and past.free_low(y) >= 0
        if above or not plain:
            past.cite_low(x, a)
            past.cite_low(y, c)
        if not (above and plain):
            if not plain or b == 0 or d != 0:
                past.cite_high(x, b)
            if not plain or b != 0:
                past.cite_high(y, d)
        return True
