"""From a failure to a clause: resolution to the first unique implication point, then minimisation."""

import cython
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset
from cython.cimports.mabsolve.engines.learning.analysis import Demand, Demands, Strongest
from cython.cimports.mabsolve.engines.learning.reasons import Reasons
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Arena,
    Ints,
    Longs,
    Price,
    Propagator,
    Var,
    i64,
)
from cython.cimports.mabsolve.propagation.learning.atoms import relation_of, value_of
from cython.cimports.mabsolve.propagation.learning.clauses import clause_at, literals_of
from cython.cimports.mabsolve.propagation.learning.log import BY_CLAUSE, BY_DECISIONS, is_decision

from mabsolve.engines.observers import Atom
from mabsolve.engines.workspace import Workspace

IMPLIED = cython.declare(cython.char, 1)
NOT_IMPLIED = cython.declare(cython.char, 2)
DEEPEST = cython.declare(cython.int, 30)  # the depth at which recursive minimisation gives up
WIDEST = cython.declare(cython.int, 8)  # minimisation asks no propagator of greater arity for a reason

ANALYSIS_PRICE = cython.declare(Price, 300)  # analysing one conflict
EVENT_PRICE = cython.declare(Price, 50)  # and for each event that the analysis meets
REASON_PRICE = cython.declare(Price, 40)  # asking for the reason of one event
CITATION_PRICE = cython.declare(Price, 20)  # and for each atom of that reason


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def reach(side: cython.int, relation: cython.int, value: i64) -> i64:
    """How far a bound on this side must have moved for the atom to hold, with upper bounds negated."""
    return (value if side == AT_LEAST else -value) + (relation == UNEQUAL)


class Analysis:
    """Derives a clause from each conflict (Zhang, Madigan, Moskewicz and Malik, 2001).

    Its literals are atoms such as x >= v (Feydy and Stuckey, 2009). It is minimised recursively (Sörensson
    and Biere, 2009), and then loses the atoms that a stronger atom on the same variable implies.
    """

    def __init__(self, workspace: Workspace) -> None:
        context: Context = workspace.context
        self.context, self.observers = context, tuple(workspace.observers)
        self.reasons_wanted = True in [observer.wants_reasons for observer in self.observers]
        self.longest_observed = max([observer.longest for observer in self.observers], default=0)
        self.reasons = Reasons(context.network)
        self.clauses, self.log, self.past = self.reasons.clauses, self.reasons.log, self.reasons.past
        self.arena = Arena()
        n = context.store.n_variables
        self.strongest = cython.cast(
            cython.pointer[Strongest], self.arena.block(n * cython.sizeof(Strongest))
        )
        self.variable_seen = self.arena.longs(n)
        self.demands: Demands = cython.NULL
        self.nogood: Ints = cython.NULL
        self.level_seen: Longs = cython.NULL
        self.room = self.n_touched = self.size = self.conflicts = self.stamp = self.ground = 0
        self.blamed = -1
        self.reduce_at = self.reductions = 0

    def __dealloc__(self) -> None:
        free(self.demands)
        free(self.nogood)
        free(self.level_seen)

    def make_room(self) -> cython.int:
        """Grow the arrays with the log. Each level has an event, so the array by level needs no more room."""
        room = self.log.room + 2
        if room > self.room:
            if not (
                resize(cython.address(self.demands), room * cython.sizeof(Demand))
                and resize(cython.address(self.nogood), 4 * room)
                and resize(cython.address(self.level_seen), 8 * room)
            ):
                raise MemoryError
            memset(self.demands, 0, room * cython.sizeof(Demand))
            memset(self.level_seen, 0, 8 * room)
            self.room = room
        return 0

    def touch(self, e: cython.int) -> None:
        if not (self.demands[e].cited or self.demands[e].verdict):
            self.demands[self.n_touched].touched = e
            self.n_touched += 1

    def demand(self, level: cython.int) -> cython.int:
        """Mark the cited events. Return how many of this level are new; earlier ones join the nogood."""
        fresh: cython.int = 0
        for k in range(self.past.count):
            citation = self.past.citations + k
            if citation.event <= self.ground:
                continue
            event, demand = self.log.events + citation.event, self.demands + citation.event
            if not demand.cited:
                self.touch(citation.event)
                demand.cited, demand.relation, demand.value = True, citation.relation, citation.value
                if event.depth == level:
                    fresh += 1
                else:
                    self.nogood[self.size] = citation.event
                    self.size += 1
            elif demand.value != citation.value or demand.relation != citation.relation:
                side = event.relation  # only a bound has several atoms
                far = max(
                    reach(side, demand.relation, demand.value), reach(side, citation.relation, citation.value)
                )
                demand.relation, demand.value = side, far if side == AT_LEAST else -far
        self.past.count = 0
        return fresh

    def explain(self, e: cython.int, relation: cython.int, value: i64) -> cython.int:
        start = self.past.count
        self.reasons.cite_event(e, relation, value)
        if self.reasons_wanted:
            self.tell_reason(start, (self.log.events[e].variable, relation, value))
        return self.context.store.spend(REASON_PRICE + CITATION_PRICE * (self.past.count - start))

    def tell_reason(self, start: cython.int, effect: Atom | None) -> cython.int:
        for observer in self.observers:
            if observer.wants_reasons:
                observer.on_reason(self.reasons.cited()[start:], effect)
        return 0

    def refresh(self, offset: cython.int) -> None:
        """A clause took part in this conflict: record that use, and recompute its glue."""
        clause = clause_at(self.clauses, offset)
        if clause.glue == 0:
            self.blamed = clause.tag if self.blamed < 0 else self.blamed
            return
        clause.tag = self.conflicts & 0x7FFFFFFF
        self.stamp += 1
        glue: cython.int = 0
        for k in range(clause.size if clause.glue > 2 else 0):
            depth = self.log.events[self.log.atoms.items[literals_of(clause)[k] >> 1].since].depth
            glue += depth != 0 and self.level_seen[depth] != self.stamp
            self.level_seen[depth] = self.stamp
            if glue == clause.glue:
                return
        clause.glue = glue if glue else clause.glue

    def resolve(self) -> cython.int:
        """Fill the nogood. Return False if the failure needs no decision at all."""
        past, events = self.past, self.log.events
        past.count = 0
        self.blamed = self.context.network.culprit
        self.reasons.cite_failure()
        if self.reasons_wanted:
            self.tell_reason(0, None)
        if self.clauses.failed:
            self.refresh(self.clauses.failed)
        e: cython.int = 0
        for k in range(past.count):
            e = max(e, past.citations[k].event)
        level = events[e].depth
        self.size = 1
        pending = self.demand(level)
        while pending > 1:
            if events[e].cause == BY_CLAUSE:
                self.refresh(events[e].hint)
            elif self.blamed < 0:
                self.blamed = max(events[e].cause, -1)
            self.explain(e, self.demands[e].relation, self.demands[e].value)
            pending += self.demand(level) - 1
            e -= 1
            while not self.demands[e].cited:
                e -= 1
        self.nogood[0] = e
        return pending

    def report(self) -> None:
        """Tell the heuristics of the variables that resolution met, and raise the activity of their atoms."""
        context, atoms = self.context, self.log.atoms
        for k in range(self.n_touched):
            e = self.demands[k].touched
            x = self.log.events[e].variable
            if self.variable_seen[x] != self.conflicts:
                self.variable_seen[x] = self.conflicts
                context.analysed[context.n_analysed] = x
                context.n_analysed += 1
            if context.atom_decay:
                atom = self.log.histories[x].flag
                atom = atom if atom else atoms.find(x, self.demands[e].relation, self.demands[e].value) >> 1
                if atom:
                    atoms.bump(atom)

    def is_implied(self, e: cython.int, relation: cython.int, value: i64, depth: cython.int) -> cython.int:
        """Whether earlier atoms of the nogood imply this atom of event e."""
        past, events = self.past, self.log.events
        cause = events[e].cause
        if is_decision(events + e) or cause == BY_DECISIONS or depth > DEEPEST:
            return False
        # The relaxation has no scope, and reads everything.
        if cause >= 0 and not 0 < cython.cast(Propagator, self.reasons.propagators[cause]).arity <= WIDEST:
            return False
        start = past.count
        self.explain(e, relation, value)
        implied: cython.bint = True
        for k in range(start, past.count):
            citation = past.citations[k]
            if citation.event <= self.ground:
                continue
            event, demand = events + citation.event, self.demands + citation.event
            if demand.cited and (
                (demand.value == citation.value and demand.relation == citation.relation)
                or (
                    demand.relation == event.relation
                    and reach(event.relation, demand.relation, demand.value)
                    >= reach(event.relation, citation.relation, citation.value)
                )
            ):
                continue
            if not demand.verdict:
                self.touch(citation.event)
                demand.verdict = NOT_IMPLIED
                if self.level_seen[event.depth] == self.stamp and self.is_implied(
                    citation.event, event.relation, event.value, depth + 1
                ):
                    demand.verdict = IMPLIED
            if demand.verdict == NOT_IMPLIED:
                implied = False
                break
        past.count = start
        return implied

    def drop_implied(self) -> cython.int:
        self.stamp += 1
        for k in range(1, self.size):
            self.level_seen[self.log.events[self.nogood[k]].depth] = self.stamp
        kept: cython.int = 1
        for k in range(1, self.size):
            e = self.nogood[k]
            if self.demands[e].verdict != IMPLIED and not self.is_implied(
                e, self.demands[e].relation, self.demands[e].value, 0
            ):
                self.nogood[kept] = e
                kept += 1
        self.size = kept
        return 0

    def drop_weaker(self) -> None:
        """Keep the value of a variable, or else its tightest bounds and the holes between them."""
        events, demands = self.log.events, self.demands
        for k in range(self.size):
            e = self.nogood[k]
            strongest = self.strongest + events[e].variable
            if strongest.conflict != self.conflicts:
                memset(strongest, 0, cython.sizeof(Strongest))
                strongest.conflict = self.conflicts
            relation = demands[e].relation
            strongest.events[relation] = max(strongest.events[relation], e)
        kept: cython.int = 1
        for k in range(1, self.size):
            e = self.nogood[k]
            strongest, demand = self.strongest + events[e].variable, demands + e
            lower, upper = strongest.events[AT_LEAST], strongest.events[AT_MOST]
            if demand.relation != EQUAL and strongest.events[EQUAL]:
                continue
            if demand.relation == UNEQUAL:
                if (lower and demand.value < demands[lower].value) or (
                    upper and demand.value > demands[upper].value
                ):
                    continue
            elif e != strongest.events[demand.relation]:
                continue
            elif (
                lower
                and upper
                and demands[lower].value == demands[upper].value
                and max(lower, upper) != self.nogood[0]
            ):
                e = strongest.events[EQUAL] = self.log.histories[events[e].variable].latest[EQUAL]
                self.touch(e)
                demands[e].cited, demands[e].relation, demands[e].value = True, EQUAL, demand.value
            self.nogood[kept] = e
            kept += 1
        self.size = kept

    def make_clause(self) -> cython.int:
        """Negate the nogood into literals. Put the latest of a lower level second, and return its depth."""
        log, nogood = self.log, self.nogood
        self.stamp += 1
        self.glue = 0
        for k in range(self.size):
            depth = log.events[nogood[k]].depth
            self.glue += self.level_seen[depth] != self.stamp
            self.level_seen[depth] = self.stamp
            if k > 1 and nogood[k] > nogood[1]:
                nogood[1], nogood[k] = nogood[k], nogood[1]
        depth = log.events[nogood[1]].depth if self.size > 1 else 0
        for k in range(self.size):
            e = nogood[k]
            x = self.context.store.variables + log.events[e].variable
            nogood[k] = log.literal(x, self.demands[e].relation, self.demands[e].value, e) ^ 1
            if self.context.atom_decay and log.atoms.heap.scores[nogood[k] >> 1] == 0:
                log.atoms.bump(nogood[k] >> 1)
        return depth

    def analyse(self) -> cython.int:
        """Leave a clause in `nogood`, and return the depth at which it propagates; or -1 if it is empty."""
        self.make_room()
        self.conflicts += 1
        self.n_touched = self.context.n_analysed = 0
        depth: cython.int = -1
        if self.resolve():
            self.report()
            self.drop_implied()
            self.drop_weaker()
            depth = self.make_clause()
            if self.context.atom_decay:
                self.log.atoms.decay(self.context.atom_decay)
        self.end_analysis()
        if depth >= 0 and self.size <= self.longest_observed:
            for observer in self.observers:
                if self.size <= observer.longest:
                    observer.on_clause(self.clause())
        return depth

    def decisions_behind(self, x: Var, relation: cython.int, value: i64) -> list:  # type: ignore[type-arg]
        """Return the depths, in rising order, of the decisions that imply an atom which holds now."""
        self.make_room()
        self.n_touched = self.size = self.past.count = 0
        self.past.open(self.log.count, cython.NULL, cython.NULL)
        self.past.cite(x, relation, value)
        self.demand(-1)
        depths = []
        for e in range(self.log.count - 1, 0, -1):
            if self.demands[e].cited and is_decision(self.log.events + e):
                depths.append(self.log.events[e].depth)
            elif self.demands[e].cited:
                self.explain(e, self.demands[e].relation, self.demands[e].value)
                self.demand(-1)
        self.end_analysis()
        return depths[::-1]

    def end_analysis(self) -> cython.int:
        for k in range(self.n_touched):
            demand = self.demands + self.demands[k].touched
            demand.cited = demand.verdict = 0
        self.context.store.work += ANALYSIS_PRICE + EVENT_PRICE * self.n_touched
        if self.past.faulty:
            self.context.store.require_intact()
            raise RuntimeError("a fault in mabsolve produced a wrong reason, so the search cannot go on")
        return 0

    def clause(self) -> list[Atom]:
        """Return the literals of the latest clause."""
        items = self.log.atoms.items
        atoms = []
        for k in range(self.size):
            literal = self.nogood[k]
            atoms.append(
                (items[literal >> 1].variable, relation_of(items, literal), value_of(items, literal))
            )
        return atoms
