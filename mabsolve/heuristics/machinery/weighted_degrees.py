"""A weight for each constraint and variable, and each variable's sum of them, kept up to date."""

import cython
from cython.cimports.libc.math import exp, log
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.heuristics.machinery.weighted_degrees import Tallies, Tally
from cython.cimports.mabsolve.propagation.kernel import Arena, Price
from cython.cimports.mabsolve.propagation.network import Network

# Weights are multiples of QUANTUM, so sums below 2^17, and sums of integers, are exact in any order:
# taking a weight off and giving it back leaves no trace, and equal scores stay tied.
QUANTUM = cython.declare(cython.double, 2.0**-36)

VARIABLE_PRICE = cython.declare(Price, 5)  # taking in that a variable was assigned or unassigned
LINK_PRICE = cython.declare(Price, 2)  # and for each of its constraints
SUMMED_LINK_PRICE = cython.declare(Price, 6)  # each link, when all scores are summed afresh
WEIGHT_PRICE = cython.declare(Price, 8)  # changing one weight


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def rounded(amount: cython.double) -> cython.double:
    """Round to a multiple of QUANTUM, by adding a number whose last bit is worth QUANTUM."""
    return (amount + 98304.0) - 98304.0


class Places:
    """An order of the links, each a constraint and one of its variables, that an assignment reads in one run.

    A binary constraint's link to y has its place among those of the other variable, whose assignment
    takes the weight off y. Any other link has its place among those of its own variable.
    """

    def __init__(self, network: Network) -> None:
        n = network.store.n_variables
        self.arena = Arena()
        self.of_link = self.arena.ints(network.n_links)
        self.owner = self.arena.ints(network.n_links)
        self.constraint = self.arena.ints(network.n_links)
        self.pairs_end = self.arena.ints(n)
        for x in range(n):
            low, high = network.links_start[x], network.links_start[x + 1]
            for i in range(network.links_start[x], network.links_start[x + 1]):
                k = network.links[i]
                c = network.link_constraint[k]
                first = network.scope_start[c]
                if network.scope_start[c + 1] - first == 2:
                    k = first + 1 if k == first else first
                    place = low
                    low += 1
                else:
                    high -= 1
                    place = high
                self.of_link[k] = place
                self.owner[place] = network.link_variable[k]
                self.constraint[place] = c
            self.pairs_end[x] = low


class WeightedDegrees:
    """scores[x] = Σ weight(c, x) over the constraints c of x that have another unassigned variable.

    That holds for unassigned x after `synchronise`. Without `tracking`, no variable is taken as assigned.
    Weights start at offset + initial.
    """

    def __init__(self, context: Context, initial: float, offset: float, tracking: bool) -> None:
        network = self.network = context.network
        self.store = context.store
        if Places not in context.shared:
            context.shared[Places] = Places(network)
        self.places = context.shared[Places]
        self.offset = max(rounded(offset), QUANTUM) if offset else 0.0
        self.tracking = tracking
        n, m = self.store.n_variables, network.n_constraints
        arena = self.arena = Arena()
        self.scores = arena.doubles(n)
        self.weights = arena.doubles(network.n_links)
        self.tallies = cython.cast(Tallies, arena.block(m * cython.sizeof(Tally)))
        self.assigned = cython.cast(cython.p_char, arena.block(n))
        self.seen = arena.ints(n)
        self.seen_at = arena.longs(n)
        self.live = arena.ints(m)
        self.is_live = cython.cast(cython.p_char, arena.block(m))
        self.dates = arena.longs(m)
        self.n_seen = self.n_live = self.steps = self.conflicts = 0
        weight: cython.double = self.offset + initial
        for k in range(network.n_links):
            tally = self.tallies + network.link_constraint[k]
            tally.unassigned += 1
            tally.rest ^= self.places.of_link[k]
            self.weights[k] = weight
        if initial:
            for c in range(m):
                self.live[c], self.is_live[c] = c, True
            self.n_live = m
        self.sum_afresh()

    def synchronise(self) -> None:
        """Catch up with the assignments made and undone since the last call."""
        if not self.tracking:
            return
        fixed, n_fixed = self.store.fixed, self.store.n_fixed
        n = self.n_seen
        # No two changes have the same `changed_at`, so all entries below one that matches match too.
        while n and (n > n_fixed or fixed[n - 1].changed_at != self.seen_at[n - 1]):
            n -= 1
            self.restore(self.seen[n])
        self.steps += n_fixed - n
        for i in range(n, n_fixed):
            self.seen[i], self.seen_at[i] = fixed[i].id, fixed[i].changed_at
            self.withdraw(fixed[i].id)
        self.n_seen = n_fixed

    def withdraw(self, x: cython.int) -> None:
        scores, weights, owner = self.scores, self.weights, self.places.owner
        constraint, pairs_end = self.places.constraint, self.places.pairs_end[x]
        degree = self.network.links_start[x + 1] - self.network.links_start[x]
        self.store.work += VARIABLE_PRICE + LINK_PRICE * degree
        self.assigned[x] = True
        for place in range(self.network.links_start[x], pairs_end):
            scores[owner[place]] -= weights[place]
        for place in range(pairs_end, self.network.links_start[x + 1]):
            tally = self.tallies + constraint[place]
            tally.unassigned -= 1
            if tally.unassigned:
                tally.rest ^= place
                if tally.unassigned == 1:
                    scores[owner[tally.rest]] -= weights[tally.rest]

    def restore(self, x: cython.int) -> None:
        scores, weights, owner = self.scores, self.weights, self.places.owner
        constraint, pairs_end = self.places.constraint, self.places.pairs_end[x]
        degree = self.network.links_start[x + 1] - self.network.links_start[x]
        self.store.work += VARIABLE_PRICE + LINK_PRICE * degree
        self.assigned[x] = False
        for place in range(self.network.links_start[x], pairs_end):
            scores[owner[place]] += weights[place]
        for place in range(pairs_end, self.network.links_start[x + 1]):
            tally = self.tallies + constraint[place]
            if tally.unassigned:
                if tally.unassigned == 1:
                    scores[owner[tally.rest]] += weights[tally.rest]
                tally.rest ^= place
            tally.unassigned += 1

    def counts(self, c: cython.int, k: cython.int) -> cython.bint:
        """Whether the weight of link k, of constraint c, is now part of its variable's score."""
        first = self.network.scope_start[c]
        if self.network.scope_start[c + 1] - first == 2:
            return not self.assigned[self.network.link_variable[first + 1 if k == first else first]]
        return self.tallies[c].unassigned > 1 or self.tallies[c].rest != self.places.of_link[k]

    def refresh(self) -> None:
        """Sum the scores afresh now and then, to drop the rounding errors of very large ones."""
        if self.steps > 16 * cython.cast(cython.longlong, self.network.n_links):
            self.sum_afresh()

    def sum_afresh(self) -> None:
        network = self.network
        self.steps = 0
        self.store.work += SUMMED_LINK_PRICE * cython.cast(cython.longlong, network.n_links)
        for x in range(self.store.n_variables):
            self.scores[x] = 0.0
        for k in range(network.n_links):
            if self.counts(network.link_constraint[k], k):
                self.scores[network.link_variable[k]] += self.weights[self.places.of_link[k]]

    def change(self, c: cython.int, k: cython.int, amount: cython.double) -> None:
        self.weights[self.places.of_link[k]] += amount
        self.store.work += WEIGHT_PRICE
        if self.counts(c, k):
            self.scores[self.network.link_variable[k]] += amount

    def raise_link(self, c: cython.int, k: cython.int, amount: cython.double) -> None:
        self.change(c, k, max(rounded(amount), QUANTUM))
        if not self.is_live[c]:
            self.live[self.n_live], self.is_live[c] = c, True
            self.n_live += 1

    def raise_constraint(self, c: cython.int, amount: cython.double) -> None:
        """Add to each weight of c. The amount may be negative."""
        amount = rounded(amount)
        for k in range(self.network.scope_start[c], self.network.scope_start[c + 1]):
            self.change(c, k, amount)
        if not self.is_live[c]:
            self.live[self.n_live], self.is_live[c] = c, True
            self.n_live += 1

    def learned(self, c: cython.int) -> cython.double:
        """The weight of c without the offset, where all its variables have the same."""
        first = self.network.scope_start[c]
        if first == self.network.scope_start[c + 1]:
            return 0.0
        return self.weights[self.places.of_link[first]] - self.offset

    def fade(self, factor: cython.double, by_age: cython.bint) -> None:
        """Multiply the weights by `factor`, or by factor^(conflicts since the constraint's last)."""
        # A weight stops short of zero, so that degrees still break ties.
        least = max(self.offset, QUANTUM)
        rate, share = log(factor), factor
        date: cython.longlong = -1
        for i in range(self.n_live - 1, -1, -1):
            c = self.live[i]
            if by_age and self.dates[c] != date:
                date = self.dates[c]
                share = exp(rate * (self.conflicts - date))
            spent: cython.bint = True
            for k in range(self.network.scope_start[c], self.network.scope_start[c + 1]):
                weight = self.weights[self.places.of_link[k]]
                if weight > least:
                    faded = max(self.offset + rounded((weight - self.offset) * share), least)
                    self.change(c, k, faded - weight)
                    spent &= faded == least
            if spent:
                self.n_live -= 1
                self.live[i], self.is_live[c] = self.live[self.n_live], False
