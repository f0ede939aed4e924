"""Activity from the analysis of conflicts, kept by variable or by atom."""

from dataclasses import KW_ONLY

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector, best_candidate
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.heap import Heap, insert, rise, take_top
from cython.cimports.mabsolve.propagation.kernel import Ints, Longs, Price

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_number
from mabsolve.heuristics.machinery.settings import Heuristic, require_switches
from mabsolve.heuristics.machinery.wrapper import Wrapper

LARGEST_INCREMENT = cython.declare(cython.double, 1e100)

# Taking a variable off the heap is charged as much as examining this many candidates.
POP_CANDIDATES = cython.declare(cython.const[cython.int], 30)
ATOM_POP_PRICE = cython.declare(Price, 60)  # taking one atom off the heap


@immutable_with_own_repr
class VSIDS(Heuristic):
    """Variable state independent decaying sum: branch on the variable most active in recent conflicts.

    At each conflict, every activity a(x) is multiplied by `decay`, and each variable that the conflict's
    analysis met gains 1. Without learning, those are the variables of the constraint that failed. With
    `over_domain`, it compares a(x) / |D(x)|. From Moskewicz, Madigan, Zhao, Zhang and Malik (2001), in the
    form of MiniSat (Eén and Sörensson, 2003).
    """

    decay: float = 0.95
    _: KW_ONLY
    over_domain: bool = False

    def __post_init__(self) -> None:
        require_number("VSIDS: decay", self.decay, 0.01, 1)
        require_switches(self, "over_domain")

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return VSIDSSelector(self.decay, self.over_domain).bind(context)


@cython.final
@cython.cclass
class VSIDSSelector(RankingSelector):
    decay: cython.double
    increment: cython.double
    heap: Heap
    taken: Ints  # the assigned variables taken off the heap, in order
    n_taken: cython.int
    n_fixed: Ints  # for each: how many variables were assigned then, and the date of the last of those
    dates: Longs

    def __init__(self, decay: float, over_domain: bool) -> None:
        RankingSelector.__init__(self, over_domain)
        self.decay, self.increment = decay, 1.0

    def setup(self) -> None:
        RankingSelector.setup(self)
        n = self.store.n_variables
        self.heap.scores, self.heap.places, self.heap.items = (
            self.scores,
            self.arena.ints(n),
            self.arena.ints(n + 1),
        )
        self.taken, self.n_fixed, self.dates = self.arena.ints(n), self.arena.ints(n), self.arena.longs(n)
        for x in range(n):
            if self.store.variables[x].slot >= 0:
                # The heap compares only scores, so tiny initial scores carry the tie order.
                self.scores[x] = (n - self.context.tie_order[x]) * 1e-30
                insert(cython.address(self.heap), x)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        context, store, heap = self.context, self.store, cython.address(self.heap)
        if self.over_domain or context.allowed or context.candidates != store.open:
            return best_candidate(context, self.scores, self.over_domain)
        # Put back the variables that a backtrack unassigned. `changed_at` is unique, so a match ends that.
        while self.n_taken:
            count = self.n_fixed[self.n_taken - 1]
            if count <= store.n_fixed and store.fixed[count - 1].changed_at == self.dates[self.n_taken - 1]:
                break
            self.n_taken -= 1
            insert(heap, self.taken[self.n_taken])
        context.examined = 1
        while store.variables[heap.items[1]].size == 1:
            self.taken[self.n_taken], self.n_fixed[self.n_taken] = take_top(heap), store.n_fixed
            self.dates[self.n_taken] = store.fixed[store.n_fixed - 1].changed_at
            self.n_taken += 1
            context.examined += POP_CANDIDATES
        return self.heap.items[1]

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        context, network = self.context, self.network
        if not -1 <= constraint < network.n_constraints:
            raise IndexError(f"there is no constraint {constraint}")
        met, count = context.analysed, context.n_analysed
        if count < 0 <= constraint:
            met = network.link_variable + network.scope_start[constraint]
            count = network.scope_start[constraint + 1] - network.scope_start[constraint]
        for k in range(count):
            self.scores[met[k]] += self.increment
            if self.heap.places[met[k]]:
                rise(cython.address(self.heap), met[k])
        self.increment /= self.decay
        if self.increment > LARGEST_INCREMENT:
            for x in range(self.store.n_variables):
                self.scores[x] /= self.increment
            self.increment = 1.0


@immutable_with_own_repr
class AtomVSIDS(Wrapper):
    """`VSIDS` over atoms, the statements x = v and x >= v in clauses: decide the most active undecided one.

    It takes the side that the best solution has, with solution saving, or else the side that the atom last
    had. While no undecided atom has been met in a conflict, and in a search that does not learn, `heuristic`
    chooses. Each conflict multiplies the activities by `decay`, and all arms of a solve share them. As in
    Chuffed (Chu, 2011).
    """

    _: KW_ONLY
    decay: float = 0.95

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("AtomVSIDS: decay", self.decay, 0.01, 1)

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return AtomVSIDSSelector(self.heuristic.start(context), self.decay).bind(context)


@cython.final
@cython.cclass
class AtomVSIDSSelector(WrapperSelector):
    decay: cython.double

    def __init__(self, inner: Selector, decay: float) -> None:
        WrapperSelector.__init__(self, inner)
        self.decay = decay

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.context.atom_decay = self.decay
        self.inner.on_run_start()

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        if self.store.learning:
            atoms = self.network.clauses.atoms
            before = atoms.heap.count
            self.context.atom = atoms.most_active()
            self.store.work += ATOM_POP_PRICE * (before - atoms.heap.count)
            if self.context.atom:
                self.context.examined = 1
                return atoms.items[self.context.atom].variable
        return self.inner.select()
