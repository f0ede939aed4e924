"""The constraint graph and the propagation loop."""

from collections.abc import Mapping, Sequence
from time import monotonic

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import qsort
from cython.cimports.mabsolve.propagation.kernel import (
    ADVISER,
    AT_ONCE,
    DOMAIN,
    LAST,
    LATER,
    MAX,
    MIN,
    RUN,
    Doubles,
    Price,
    Propagator,
    Store,
    Var,
    Watch,
    Watches,
    contains,
    i64,
    lowest_bit,
)
from cython.cimports.mabsolve.propagation.learning.clauses import Clauses
from cython.cimports.mabsolve.propagation.learning.log import BY_DECISIONS, Log
from cython.cimports.mabsolve.propagation.network import Agenda, Agendas
from cython.cimports.mabsolve.propagation.store import Journal
from cython.cimports.mabsolve.propagation.sweeps import Sweeps

QUEUE_WINDOW = cython.declare(cython.uint, 16)  # how many queued variables are compared
WORK_BETWEEN_POLLS = cython.declare(i64, 200_000)
SECONDS_BETWEEN_CALLS = cython.declare(cython.double, 0.004)
LEAST_PATIENCE = cython.declare(i64, 1000)  # turns of one propagation before it is suspected of creeping
ADVICE_ROUNDS = cython.declare(cython.int, 1000)
LEAST_SWEEPS = cython.declare(i64, 8)  # before a check for creeping: most chains take fewer
LONGEST_SWEPT = cython.declare(cython.int, 16)  # the arity up to which a sweep runs a postponed propagator
TURNS_FOR_A_BOUND = cython.declare(i64, 32)  # about what a check costs for each restless bound
WORK_OF_A_TURN = cython.declare(i64, 256)
WIDE = cython.declare(i64, 256)  # above this many values, search would be slow to notice a wrong remainder

SORTED_WATCH_PRICE = cython.declare(Price, 16)  # sorting one watch into place, at the start
CONSTRAINT_PRICE = cython.declare(Price, 16)  # adding one constraint to the graph
STATED_ATOM_PRICE = cython.declare(Price, 64)  # each atom of a clause that a propagator states
EQUATION_TERM_PRICE = cython.declare(Price, 100)  # each term of an equation that is read
CREEPING_PRICE = cython.declare(Price, 50_000)  # starting one check for creeping bounds
WAKE_PRICE = cython.declare(Price, 10)  # taking one changed variable from the queue
WATCH_PRICE = cython.declare(Price, 4)  # each of its watches that is visited
REACT_PRICE = cython.declare(Price, 3)  # a call of a propagator's `react`
CLAUSE_STEP_PRICE = cython.declare(Price, 6)  # each of the steps that `Clauses` counts
LOG_STEP_PRICE = cython.declare(Price, 5)  # each of the steps that `Log` counts


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def lightest_sleeper_first(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    """Order watches by falling threshold. The order is total, so search does not depend on the C library."""
    a, b = cython.cast(Watches, first), cython.cast(Watches, second)
    if a.threshold != b.threshold:
        return -1 if a.threshold > b.threshold else 1
    if a.constraint != b.constraint:
        return a.constraint - b.constraint
    return a.tag - b.tag if a.tag != b.tag else a.events - b.events


class Network:
    """A store and its propagators, with a variable-oriented queue that names the constraint at fault.

    Assigned variables leave the queue first, then small domains. Costly propagators wait until it is empty.
    """

    def __init__(
        self, store: Store, constraints: Sequence[Propagator], extras: Sequence[Propagator] = ()
    ) -> None:
        """`extras` propagate like constraints, but are not in the graph and are never blamed."""
        self.store = store
        self.propagators = [*constraints, *extras]
        self.n_constraints = len(constraints)
        self.culprit = -1
        self.next_poll = 0
        self.next_call = self.last_poll = 0.0
        self.stride = 100
        self.turns, self.patience = 0, LEAST_PATIENCE
        self.revision_weights: Doubles = cython.NULL
        self.involved: list[int] = []
        self.sweeping = False
        self.swept_from = self.checks = self.checked_clock = self.checked_sweep = 0
        self.suspects: Mapping[int, int] | None = None
        self.skips = self.skips_left = 0
        self.link()
        for i in range(store.n_variables):
            x = store.variables + i
            watches = cython.cast(Watches, x.watches)
            for k in range(x.n_watches):
                watches[k].constraint = cython.cast(Propagator, watches[k].propagator).id
            store.spend(SORTED_WATCH_PRICE * cython.cast(i64, x.n_watches))
            if x.n_watches > 1:
                qsort(watches, x.n_watches, cython.sizeof(Watch), lightest_sleeper_first)
        self.ring = (1 << len(self.propagators).bit_length()) - 1
        self.agendas = cython.cast(Agendas, store.arena.block(3 * cython.sizeof(Agenda)))
        for i in range(3):
            self.agendas[i].items = cython.cast(cython.pp_void, store.arena.words(self.ring + 1))

    def __dealloc__(self) -> None:
        # The store and the log hold each other. The collector may have cleared these fields already.
        if self.clauses is not None and self.store is not None:
            self.store.learning, self.store.journal = False, Journal()

    def link(self) -> cython.int:
        """Number the constraints, and link each to its distinct variables that are not constants."""
        arena, n = self.store.arena, self.store.n_variables
        propagator: Propagator
        room: i64 = 0
        for propagator in self.propagators:
            room += propagator.arity
        if room > INT_MAX:
            raise MemoryError
        self.link_variable = arena.ints(room)
        self.link_constraint = arena.ints(room)
        self.links = arena.ints(room)
        self.scope_start = arena.ints(self.n_constraints + 1)
        self.links_start = arena.ints(n + 2)
        self.n_links = 0
        seen = arena.ints(n)
        for c in range(self.n_constraints):
            propagator = self.propagators[c]
            propagator.id = c
            for i in range(propagator.arity):
                x = propagator.scope[i]
                if x.size > 1 and seen[x.id] != c + 1:
                    seen[x.id] = c + 1
                    self.link_variable[self.n_links] = x.id
                    self.link_constraint[self.n_links] = c
                    self.links_start[x.id + 2] += 1
                    self.n_links += 1
            self.scope_start[c + 1] = self.n_links
            self.store.spend(CONSTRAINT_PRICE + propagator.arity)
        for i in range(n):
            self.links_start[i + 2] += self.links_start[i + 1]
        for k in range(self.n_links):
            self.links[self.links_start[self.link_variable[k] + 1]] = k
            self.links_start[self.link_variable[k] + 1] += 1
        return 0

    def start(self) -> bool:
        """Run every propagator once, then reach the fixpoint. Return False on a failure."""
        propagator: Propagator
        for propagator in self.propagators:
            if not self.call(self.store, propagator):
                return bool(self.abandon())
            if self.store.work >= self.next_poll:
                self.poll()
        return bool(self.propagate()) and self.remainders_agree()

    def start_learning(self) -> bool:
        """At a propagated root, make the log and the clauses, once. Return False on a failure."""
        if self.clauses is not None:
            return True
        self.keep_awake()
        self.clauses: Clauses = Clauses(Log(self.store))
        propagator: Propagator
        for propagator in self.propagators:
            for clause in propagator.clauses():
                self.store.spend(STATED_ATOM_PRICE * len(clause))
                if not self.clauses.state(clause, propagator.id):
                    return bool(self.abandon())
        return True

    def keep_awake(self) -> cython.int:
        """List the watches that stay active while the search learns clauses."""
        store = self.store
        count: i64 = 0
        for i in range(store.n_variables):
            count += store.variables[i].n_watches
        self.awake = cython.cast(Watches, store.arena.block(count * cython.sizeof(Watch)))
        self.awake_start = store.arena.longs(store.n_variables + 1)
        count = 0
        for i in range(store.n_variables):
            watches = cython.cast(Watches, store.variables[i].watches)
            for k in range(store.variables[i].n_watches):
                if cython.cast(Propagator, watches[k].propagator).wakes_when_learning(watches[k].tag):
                    self.awake[count] = watches[k]
                    count += 1
            self.awake_start[i + 1] = count
        return 0

    def propagate_root(self) -> cython.int:
        """As `propagate`, at the root, where the clauses join in without a log."""
        while self.propagate():
            clock = self.store.clock
            if not self.clauses.propagate_root():
                return self.abandon()
            if self.store.clock == clock:
                return self.store.require_intact() + 1
        return 0

    def remainders_agree(self) -> bool:
        """Whether the equations between wide variables have a solution in integers, whatever their bounds."""
        equations = []
        for c in range(self.n_constraints):
            wide: cython.int = 0
            for k in range(self.scope_start[c], self.scope_start[c + 1]):
                wide += self.store.variables[self.link_variable[k]].size > WIDE
            if wide > 1 and (equation := self.propagators[c].equation()):
                self.store.spend(EQUATION_TERM_PRICE * len(equation[0]))
                equations.append(equation)
        if len(equations) < 2:
            return True
        from mabsolve.propagation.equations import solvable

        return solvable(self.store, equations)

    def suspect(self) -> i64:
        """Take the next step against a long propagation, whose bounds may be creeping: moving by small steps.

        First count the moves of each bound. If some keep moving, propagate in sweeps, and then try to work
        out where they would end. Return the turns until the next call, or 0 at a failure.
        """
        store = self.store
        if self.sweeps is None:
            if not (store.tracing and store.is_restless()):
                self.patience *= 2 if store.tracing else 1
                store.begin_trace()
                return self.patience
            self.sweeps: Sweeps = Sweeps(store, self.n_links)
            self.patience = TURNS_FOR_A_BOUND
        if not self.sweeping:
            self.begin_sweeps()
            return self.patience
        if self.sweeps.count < self.checked_sweep + LEAST_SWEEPS:
            return self.patience
        # An outer cycle may move only once for each check of an inner one, so some checks read all moves.
        causes = store.restless(self.checked_clock if self.checks & (self.checks + 1) else store.traced_from)
        if self.turns - self.swept_from < TURNS_FOR_A_BOUND * len(causes):
            return self.turns - self.swept_from
        clock, work = store.clock, store.work
        self.checks, self.checked_clock, self.checked_sweep = self.checks + 1, clock, self.sweeps.count
        if causes and not self.end_creeping(causes):
            self.patience = max(self.patience // 2, TURNS_FOR_A_BOUND)
            return 0
        self.patience *= 2 if store.clock == clock else 1
        return self.patience + (store.work - work) // WORK_OF_A_TURN

    def begin_sweeps(self) -> cython.int:
        self.store.begin_trace()
        self.sweeping, self.swept_from = True, self.turns
        self.checks, self.checked_sweep = 0, self.sweeps.count
        agenda = self.agendas + LATER
        for _ in range(agenda.tail - agenda.head):
            propagator = cython.cast(Propagator, agenda.items[agenda.head & self.ring])
            agenda.head += 1
            propagator.pending = False
            self.store.trigger, self.store.turn = propagator.trigger, propagator.turn
            self.schedule(propagator)
        return 0

    def end_trace(self) -> None:
        self.store.tracing = False
        if self.sweeping:
            self.sweeping = False
            self.sweeps.clear()

    def end_creeping(self, causes: Mapping[int, int]) -> cython.int:
        """Move each creeping bound at once to where it would end. Return 0 if that is a failure."""
        from mabsolve.propagation.creeping import settle

        store = self.store
        store.work += CREEPING_PRICE
        store.cause, self.sweeps.source = next(iter(causes.values())), -1
        store.tracing = False
        if store.learning:
            self.clauses.log.source = BY_DECISIONS
        try:
            self.involved = settle(self, causes, self.turns - self.swept_from)
        finally:
            store.tracing = True
            if store.learning:
                self.clauses.log.source = 0
        if not self.involved:
            return 1
        if self.skips_left:
            self.skips_left -= 1
        else:
            self.suspects = causes
        return 0

    def recheck(self, causes: Mapping[int, int]) -> cython.int:
        """After a backtrack from creeping bounds, return 0 if their constraints still have no solution."""
        from mabsolve.propagation.feasibility import refute

        self.involved = refute(self, causes)
        if self.involved:
            self.store.cause, self.skips = self.involved[0], 0
            return 0
        self.suspects, self.skips_left, self.skips = None, self.skips, 2 * self.skips + 1
        return 1

    def constraints_of(self, x: cython.int) -> list[int]:
        self.store.checked(x)
        return [
            self.link_constraint[self.links[i]] for i in range(self.links_start[x], self.links_start[x + 1])
        ]

    def poll(self) -> cython.int:
        """Let Python run: signal handlers, other threads and the monitor."""
        now: cython.double = monotonic()
        # Work does not count time in a user's heuristic, so the stride grows only while polls come quickly.
        quick = self.next_poll > 0 and now < self.last_poll + SECONDS_BETWEEN_CALLS
        self.stride = min(4 * self.stride, WORK_BETWEEN_POLLS) if quick else 100
        self.next_poll = self.store.work + self.stride
        self.last_poll = now
        if now >= self.next_call and self.store.monitor is not None:
            self.next_call = now + SECONDS_BETWEEN_CALLS
            self.store.monitor()
        return 0

    def next_variable(self) -> Var:
        """Take the most promising variable out of the ring, which must not be empty."""
        queue, ring, head = self.store.queue, self.store.ring, self.store.head
        waiting = self.store.tail - head
        best = head & ring
        if self.revision_weights:
            for i in range(1, waiting):
                x, y = queue[(head + i) & ring], queue[best]
                if self.revision_weights[x.id] * y.size > self.revision_weights[y.id] * x.size:
                    best = (head + i) & ring
        else:
            least = queue[best].size
            for i in range(1, min(waiting, QUEUE_WINDOW)):
                if least <= 2:
                    break
                if queue[(head + i) & ring].size < least:
                    best = (head + i) & ring
                    least = queue[best].size
        x = queue[best]
        queue[best] = queue[head & ring]
        self.store.head = head + 1
        return x

    def next_bound(self) -> cython.int:
        """Return the next bound of the sweep, or -1 if it is a postponed propagator's turn."""
        self.sweeps.collect()
        return self.sweeps.take() if self.agendas[AT_ONCE].head == self.agendas[AT_ONCE].tail else -1

    def call(self, store: Store, propagator: Propagator) -> cython.bint:
        self.store.cause = propagator.id
        self.store.work += propagator.price
        propagator.ran_at = self.store.clock
        if not propagator.propagate(store):
            return False
        if propagator.idempotent:
            propagator.ran_at = self.store.clock
        return True

    def schedule(self, propagator: Propagator) -> None:
        if not propagator.pending:
            propagator.pending = True
            propagator.trigger, propagator.turn = self.store.trigger, self.store.turn
            agenda = self.agendas + propagator.priority
            if self.sweeping and propagator.priority == LATER and propagator.arity <= LONGEST_SWEPT:
                agenda = self.agendas + AT_ONCE
            agenda.items[agenda.tail & self.ring] = cython.cast(cython.p_void, propagator)
            agenda.tail += 1

    def wake(self, store: Store, x: Var, events: cython.int) -> cython.bint:
        """Tell the propagators that watch x of its change. Passing `store` on counts no references."""
        size: cython.int = min(x.size, INT_MAX)
        first, count = cython.cast(Watches, x.watches), x.n_watches
        if self.store.learning:
            first, count = (
                self.awake + self.awake_start[x.id],
                self.awake_start[x.id + 1] - self.awake_start[x.id],
            )
        watch = first - 1
        end, present = watch + count, x.word
        while watch != end:
            watch += 1
            if watch.threshold < size:
                break
            if watch.rows:
                unsupported, rest = watch.other.word, present
                if size == 1:
                    unsupported &= ~watch.rows[x.first]
                elif not unsupported & (unsupported - 1):
                    continue  # the assignment of the other variable has its own turn
                elif size <= 6:
                    # Without an early exit the loop has one length for all arcs, which the CPU predicts.
                    while rest:
                        unsupported &= ~watch.rows[lowest_bit(rest)]
                        rest &= rest - 1
                else:
                    while unsupported and rest:
                        unsupported &= ~watch.rows[lowest_bit(rest)]
                        rest &= rest - 1
                if unsupported:
                    self.store.cause = watch.constraint
                    if not self.store.keep_word(watch.other, 0, ~unsupported):
                        return False
                continue
            address = watch.propagator
            if not watch.events & events or cython.cast(Propagator, address).retired:
                continue
            if watch.tag >= 0:
                self.store.cause = watch.constraint
                self.store.work += REACT_PRICE
                outcome = cython.cast(Propagator, address).react(store, watch.tag)
                if outcome == 0:
                    return False
                if outcome != RUN:
                    continue
            elif cython.cast(Propagator, address).ran_at >= x.changed_at:
                continue
            if cython.cast(Propagator, address).priority != AT_ONCE:
                self.schedule(cython.cast(Propagator, address))
            elif not self.call(store, cython.cast(Propagator, address)):
                return False
        self.store.work += WAKE_PRICE + WATCH_PRICE * (watch - first)
        return True

    def advised(self, x: Var, value: i64) -> i64:
        """Return the value of x to try: this one, unless an adviser knows that it fails."""
        watches = cython.cast(Watches, x.watches)
        for _ in range(ADVICE_ROUNDS):
            asked = value
            k = x.n_watches - 1
            while k >= 0 and watches[k].threshold == ADVISER:
                adviser = watches[k].propagator
                better = cython.cast(Propagator, adviser).advise(self.store, watches[k].tag, value)
                value = better if contains(x, better) else value
                k -= 1
            if value == asked:
                break
        return value

    def abandon(self) -> cython.int:
        """Drop what was left to do at a failure. Returns 0."""
        self.culprit = self.store.cause
        self.store.clear_queue()
        for i in range(3):
            agenda = self.agendas + i
            while agenda.head != agenda.tail:
                cython.cast(Propagator, agenda.items[agenda.head & self.ring]).pending = False
                agenda.head += 1
        self.end_trace()
        return self.store.require_intact()

    def propagate(self) -> cython.int:
        """Reach the fixpoint and return 1, or return 0 with `culprit` set."""
        store = self.store
        suspected_at = self.turns + (self.patience if self.sweeps is None else LEAST_PATIENCE)
        if store.learning:
            self.clauses.failed = 0
            if self.involved:
                self.involved.clear()
        if self.suspects is not None and not self.recheck(self.suspects):
            return self.abandon()
        while True:
            if self.store.work >= self.next_poll:
                self.poll()
            if store.learning and self.clauses.log.visited < self.clauses.log.count:
                consistent = self.clauses.propagate()
                store.work += CLAUSE_STEP_PRICE * self.clauses.steps + LOG_STEP_PRICE * self.clauses.log.steps
                self.clauses.steps = self.clauses.log.steps = 0
                if not consistent:
                    return self.abandon()
                continue
            if self.turns == suspected_at:
                suspected_at += self.suspect()
                if self.turns == suspected_at:
                    return self.abandon()
            self.turns += 1
            store.turn = self.turns
            events: cython.int = DOMAIN
            if store.next_fixed < store.n_fixed:
                x = store.fixed[store.next_fixed]
                store.next_fixed += 1
            elif self.sweeping and (bound := self.next_bound()) >= 0:
                x = store.variables + (bound >> 1)
                events = DOMAIN & ~(MIN if bound & 1 else MAX)
                if x.size == 1:
                    continue
            elif store.head != store.tail:
                x = self.next_variable()
                events = x.events
                x.events, x.queued = 0, False
                if x.size == 1:
                    continue
            else:
                agenda = self.agendas
                while agenda.head == agenda.tail:
                    if agenda == self.agendas + LAST:
                        self.end_trace()
                        store.require_intact()
                        return 1
                    agenda += 1
                address = agenda.items[agenda.head & self.ring]
                agenda.head += 1
                cython.cast(Propagator, address).pending = False
                store.trigger = cython.cast(Propagator, address).trigger
                store.turn = cython.cast(Propagator, address).turn
                if cython.cast(Propagator, address).retired:
                    continue
                if self.call(store, cython.cast(Propagator, address)):
                    continue
                return self.abandon()
            store.trigger = x.id
            if not self.wake(store, x, events):
                return self.abandon()
