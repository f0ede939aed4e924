"""Rules on bounds, solved by substituting each in those that read it.

A bound is a number: 2x + 1 stands for x, and 2x for −x, so that every bound is an upper one. Its rule is some
inequalities, of which every solution meets at least one. A substitution adds positive multiples of two
inequalities, so it keeps that true. Round a cycle, a bound's own term cancels in part or in whole. What is
left gives the value at which the bound would come to rest, or cannot be met.
"""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush
from math import gcd

from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.store import Store


def read_by(x: int, coeff: int) -> int:
    """Return the bound at which this term is least."""
    return 2 * x + (coeff < 0)


def least(store: Store, x: int, coeff: int) -> int:
    return coeff * store.bounds(x)[coeff < 0]


class Inequality:
    """Σ coeffs[x] * x <= number, as a part of the rule on a bound."""

    __slots__ = ("bound", "coeffs", "number")

    def __init__(self, bound: int, coeffs: dict[int, int], number: int) -> None:
        self.bound, self.coeffs, self.number = bound, coeffs, number
        self._reduce()

    def _reduce(self) -> None:
        divisor = gcd(*self.coeffs.values())
        if divisor > 1:
            self.coeffs = {x: coeff // divisor for x, coeff in self.coeffs.items()}
            self.number //= divisor

    def weight(self, bound: int) -> int:
        """It is positive if the inequality limits the bound, and negative if it reads it."""
        coeff = self.coeffs.get(bound >> 1, 0)
        return coeff if bound & 1 else -coeff

    def slack(self, store: Store) -> int:
        return self.number - sum(least(store, x, coeff) for x, coeff in self.coeffs.items())

    def substitute(self, other: "Inequality") -> int:
        """Add the multiple of the other that cancels its bound. Return the steps taken."""
        own, theirs = other.weight(other.bound), -self.weight(other.bound)
        divisor = gcd(own, theirs)
        scale, times = own // divisor, theirs // divisor
        if scale > 1:
            self.coeffs = {x: scale * coeff for x, coeff in self.coeffs.items()}
        self.number = scale * self.number + times * other.number
        for x, coeff in other.coeffs.items():
            self.coeffs[x] = self.coeffs.get(x, 0) + times * coeff
            if not self.coeffs[x]:
                del self.coeffs[x]
        self._reduce()
        steps = len(other.coeffs) + len(self.coeffs) // (1 if scale > 1 else 32)
        return steps * (1 + (scale * times).bit_length() // 64)


Rule = dict[Inequality, None]
"""A set that keeps its order, so that runs are reproducible."""


class _Elimination:
    def __init__(self, rules: dict[int, Rule], allowance: Allowance) -> None:
        self.rules, self.allowance = rules, allowance
        self.readers: defaultdict[int, Rule] = defaultdict(dict)  # some may no longer read the bound
        self.eliminated: dict[int, None] = {}

    def run(self) -> None:
        for rule in self.rules.values():
            for inequality in rule:
                self.allowance.covers(1)
                self.enrol(inequality, inequality.coeffs)
        waiting: list[tuple[bool, int, int]] = []
        for bound in self.rules:
            heappush(waiting, self.rank(bound))
        while waiting and self.allowance.left > 0:
            rank = self.rank(heappop(waiting)[2])
            if waiting and rank[:2] > waiting[0][:2]:
                heappush(waiting, rank)
            elif not self.eliminate(rank[2]):
                return

    def rank(self, bound: int) -> tuple[bool, int, int]:
        """Weights of 1 go first, since they lose no rounding. Then rules that make the fewest terms."""
        rule = self.rules[bound]
        self.allowance.covers(len(rule))
        terms = sum(len(inequality.coeffs) for inequality in rule)
        return any(part.weight(bound) != 1 for part in rule), terms * len(self.readers[bound]), bound

    def enrol(self, inequality: Inequality, xs: Iterable[int]) -> None:
        for x in xs:
            if x != inequality.bound >> 1 and x in inequality.coeffs:
                self.readers[read_by(x, inequality.coeffs[x])][inequality] = None

    def weakest(self, inequalities: Iterable[Inequality]) -> list[Inequality]:
        """Of those in one rule that differ only in their numbers, keep one, with the greatest number."""
        kept: dict[object, Inequality] = {}
        for inequality in inequalities:
            self.allowance.covers(len(inequality.coeffs))
            key = inequality.bound, frozenset(inequality.coeffs.items())
            twin = kept.setdefault(key, inequality)
            if twin is not inequality:
                twin.number = max(twin.number, inequality.number)
                del self.rules[inequality.bound][inequality]
        return list(kept.values())

    def eliminate(self, bound: int) -> bool:
        """Return False if there is no use in going on. Every rule stays true, wherever this stops."""
        store = self.allowance.store
        parts = [part for part in self.weakest(list(self.rules[bound])) if part.slack(store) >= 0]
        self.rules[bound] = dict.fromkeys(parts)
        if not parts or any(part.weight(bound) <= 0 for part in parts):
            return bool(parts)
        self.eliminated[bound] = None
        readers = [
            reader
            for reader in self.readers.pop(bound)
            if reader.bound not in self.eliminated
            and reader in self.rules[reader.bound]
            and reader.weight(bound) < 0
        ]
        for reader in self.weakest(readers) if len(parts) > 1 else readers:
            for part in parts[1:]:
                copy = Inequality(reader.bound, dict(reader.coeffs), reader.number)
                self.rules[reader.bound][copy] = None
                if not self.allowance.covers(len(copy.coeffs) + copy.substitute(part)):
                    return False
                self.enrol(copy, copy.coeffs)
            if not self.allowance.covers(reader.substitute(parts[0])):
                return False
            self.enrol(reader, parts[0].coeffs)
        return True


def reach(store: Store, rule: Iterable[Inequality]) -> int | None:
    """Return how far the rule lets its bound lie from the opposite one. Below 0, the rule cannot be met.

    None means any distance.
    """
    farthest = -1
    for inequality in rule:
        slack, weight = inequality.slack(store), inequality.weight(inequality.bound)
        if slack >= 0:
            if weight <= 0:
                return None
            farthest = max(farthest, slack // weight)
    return farthest


def enforce(rules: dict[int, Rule], allowance: Allowance) -> bool:
    """Move the bounds as far as the rules tell within the allowance. Return False if there is no solution."""
    store, elimination = allowance.store, _Elimination(rules, allowance)
    elimination.run()
    done = elimination.eliminated
    # A rule reads only the bounds that were eliminated after it, or never.
    for bound in [*(bound for bound in rules if bound not in done), *reversed(done)]:
        allowance.covers(1 + sum(len(inequality.coeffs) for inequality in rules[bound]))
        distance = reach(store, rules[bound])
        low, high = store.bounds(bound >> 1)
        if distance is not None and distance < high - low:
            kept = (low, low + distance) if bound & 1 else (high - distance, high)
            if distance < 0 or not store.restrict(bound >> 1, *kept):
                return False
    return True
