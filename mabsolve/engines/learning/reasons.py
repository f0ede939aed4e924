"""Why an event or a failure happened, worked out only when the analysis asks."""

from collections import Counter

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LIMIT,
    UNEQUAL,
    Arena,
    Past,
    Price,
    Propagator,
    Var,
    i64,
    opposite_value,
)
from cython.cimports.mabsolve.propagation.learning.atoms import relation_of, value_of
from cython.cimports.mabsolve.propagation.learning.clauses import clause_at, literals_of
from cython.cimports.mabsolve.propagation.learning.log import (
    BY_BOUNDS,
    BY_CLAUSE,
    BY_DECISIONS,
    BY_HOLES,
    BY_VALUE,
    is_decision,
)
from cython.cimports.mabsolve.propagation.network import Network

from mabsolve.engines.observers import Atom

RELATIONS = EQUAL, UNEQUAL, AT_LEAST, AT_MOST

LITERAL_PRICE = cython.declare(Price, 4)  # each literal of a clause that is a reason
EXPLAIN_PRICE = cython.declare(Price, 100)  # a call of a propagator's `explain`
SCOPE_PRICE = cython.declare(Price, 10)  # and for each variable of its scope


class Reasons:
    """Appends a reason to the citations of `past`.

    If a propagator gives no explanation, the reason is the whole domain of each variable that it reads.
    """

    def __init__(self, network: Network) -> None:
        self.network, self.store, self.clauses = network, network.store, network.clauses
        self.log = self.clauses.log
        self.past = Past(self.log)
        self.arena = Arena()
        count = len(network.propagators)
        self.propagators = cython.cast(cython.pp_void, self.arena.words(count))
        for c in range(count):
            self.propagators[c] = cython.cast(cython.p_void, network.propagators[c])
        self.asked, self.declined = self.arena.longs(count), self.arena.longs(count)

    def cite_event(self, e: cython.int, relation: cython.int, value: i64) -> cython.int:
        """Cite earlier atoms that imply this one, which event e made true. The event is no decision."""
        event, past = self.log.events + e, self.past
        if event.cause == BY_CLAUSE:
            past.time = e
            self.cite_clause(event.hint)
            return 0
        x = self.store.variables + event.variable
        trigger: Var = self.store.variables + event.hint if event.hint >= 0 else cython.NULL
        past.open(e, x, trigger)
        if event.cause == BY_VALUE:
            past.add(self.log.histories[x.id].latest[EQUAL], EQUAL, x.min)
        elif event.cause == BY_BOUNDS:
            past.cite_value(x)
        elif event.cause == BY_DECISIONS:
            for earlier in range(1, e):
                decision = self.log.events + earlier
                if is_decision(decision):
                    past.add(earlier, decision.relation, decision.value)
        else:
            past.suppose(relation ^ 1, opposite_value(relation, value))
            if event.cause == BY_HOLES:
                past.cite_outside(x, -LIMIT, LIMIT)
            elif not self.is_explained(event.cause):
                if relation == EQUAL:
                    self.cite_assignment(e)
                else:
                    self.cite_reads(event.cause)
        return 0

    def cite_assignment(self, e: cython.int) -> None:
        """A propagator that reasons on bounds explains x = v as x >= v and x <= v."""
        event, past = self.log.events + e, self.past
        x, start = past.focus, past.count
        for relation in range(AT_LEAST, AT_MOST + 1):
            past.open(e, x, past.trigger)
            if (past.low(x) if relation == AT_LEAST else past.high(x)) == event.value:
                past.cite(x, relation, event.value)
                continue
            past.suppose(relation ^ 1, opposite_value(relation, event.value))
            if not self.is_explained(event.cause):
                past.count = start
                past.open(e, x, past.trigger)
                past.suppose(UNEQUAL, event.value)
                self.cite_reads(event.cause)
                return

    def cite_failure(self) -> cython.int:
        """Cite atoms that hold now and cannot all hold, after a propagation failed."""
        store, past = self.store, self.past
        wiped: Var = store.variables + store.wiped if store.wiped >= 0 else cython.NULL
        trigger: Var = store.variables + store.trigger if store.trigger >= 0 else cython.NULL
        past.open(self.log.count, wiped, trigger)
        if self.clauses.failed:
            self.cite_clause(self.clauses.failed)
        elif self.network.involved:
            for c in self.network.involved:
                self.cite_reads(c)
        elif not self.is_explained(self.network.culprit):
            self.cite_reads(self.network.culprit)
        return 0

    def cite_clause(self, offset: cython.int) -> None:
        items, truth = self.log.atoms.items, self.log.atoms.truth
        clause = clause_at(self.clauses, offset)
        literals = literals_of(clause)
        for k in range(clause.size):
            cause = literals[k] ^ 1
            if truth[cause] and items[cause >> 1].since:
                self.past.add(items[cause >> 1].since, relation_of(items, cause), value_of(items, cause))
        self.store.work += LITERAL_PRICE * clause.size

    def is_explained(self, cause: cython.int) -> cython.bint:
        if cause < 0:
            return False
        start = self.past.count
        self.asked[cause] += 1
        self.store.work += (
            EXPLAIN_PRICE + SCOPE_PRICE * cython.cast(Propagator, self.propagators[cause]).arity
        )
        if cython.cast(Propagator, self.propagators[cause]).explain(self.past):
            return True
        self.past.count = start
        return False

    def cite_reads(self, cause: cython.int) -> None:
        """Cite every domain that a propagator reads. For -1, do so for all that are not constraints."""
        first: cython.int = cause if cause >= 0 else self.network.n_constraints
        for c in range(first, cause + 1 if cause >= 0 else len(self.network.propagators)):
            self.declined[c] += 1
            cython.cast(Propagator, self.propagators[c]).cite_reads(self.past)

    # For tests and measurements.

    def cited(self) -> list[Atom]:
        if self.past.faulty:
            raise RuntimeError("a reason cites an atom that did not hold")
        citations = self.past.citations
        return [
            (self.log.events[citations[k].event].variable, citations[k].relation, citations[k].value)
            for k in range(self.past.count)
        ]

    def of_event(self, e: cython.int, relation: cython.int, value: i64) -> list[Atom] | None:
        """Return the reason of an atom, or None unless event e made it true and is no decision."""
        x = self.store.checked(self.log.atom(e)[0])
        self.past.open(self.log.count, cython.NULL, cython.NULL)
        self.past.count = 0
        self.past.cite(x, relation, value)
        if self.past.count != 1 or self.past.citations.event != e or is_decision(self.log.events + e):
            return None
        self.past.count = 0
        self.cite_event(e, self.past.citations.relation, self.past.citations.value)
        return self.cited()

    def of_failure(self) -> list[Atom]:
        self.past.count = 0
        self.cite_failure()
        return self.cited()

    def uses(self) -> tuple[Counter[str], Counter[str]]:
        """Return, by kind of propagator, how often one was asked, and how often all it reads was cited."""
        asked: Counter[str] = Counter()
        declined: Counter[str] = Counter()
        for c, propagator in enumerate(self.network.propagators):
            asked[type(propagator).__name__] += self.asked[c]
            declined[type(propagator).__name__] += self.declined[c]
        return +asked, +declined
