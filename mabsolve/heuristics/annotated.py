"""The order that a model asks for in its search annotation."""

from typing import NamedTuple

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector, is_candidate
from cython.cimports.mabsolve.heuristics.machinery.value_selector import ValueSelector
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Arena, Ints, Longs, Var, i64, next_value

from mabsolve._support.immutable import immutable, immutable_with_own_repr
from mabsolve.heuristics.central import CentralValueSelector
from mabsolve.heuristics.machinery.wrapper import Wrapper
from mabsolve.heuristics.values import RandomValue
from mabsolve.model import Domain

_VARIABLE_CHOICES = (
    "input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence", "most_constrained",
    "max_regret", "dom_w_deg",
)  # fmt: skip
FIRST_FAIL = cython.declare(cython.int, 1)
ANTI_FIRST_FAIL = cython.declare(cython.int, 2)
SMALLEST = cython.declare(cython.int, 3)
LARGEST = cython.declare(cython.int, 4)
OCCURRENCE = cython.declare(cython.int, 5)
MOST_CONSTRAINED = cython.declare(cython.int, 6)
MAX_REGRET = cython.declare(cython.int, 7)

GREATEST = cython.declare(cython.int, 1)
MEDIAN = cython.declare(cython.int, 2)
MIDDLE = cython.declare(cython.int, 3)
RANDOM = cython.declare(cython.int, 4)
_VALUE_CHOICES = {
    "indomain_max": GREATEST,
    "indomain_reverse_split": GREATEST,
    "outdomain_min": GREATEST,
    "indomain_median": MEDIAN,
    "indomain_middle": MIDDLE,
    "indomain_random": RANDOM,
}
_SPLITS = ("indomain_split", "indomain_reverse_split")


class Phase(NamedTuple):
    """Variables by number, with MiniZinc's names for their two orderings. An unknown name means the first."""

    variables: tuple[int, ...]
    variable_choice: str
    value_choice: str


@immutable_with_own_repr
class AnnotatedOrder(Wrapper):
    """Assign the variables of each phase in turn. The inner heuristic chooses among the rest."""

    phases: tuple[Phase, ...]

    def start(self, context: Context) -> Selector:
        return AnnotatedOrderSelector(self.heuristic.start(context), self.phases)


@cython.final
@cython.cclass
class AnnotatedOrderSelector(WrapperSelector):
    listed: Ints  # the variables of all the phases
    ends: Ints  # by position in `listed`: where its phase ends
    choices: Ints  # likewise: its phase's choice
    splits: Ints  # likewise: whether its phase halves a domain, and then chooses a variable afresh
    n_listed: cython.int
    failures: Longs  # by variable: the conflicts of its constraints
    first_open: cython.int  # all that are listed before it are assigned
    last_depth: cython.int  # of the latest selection
    unfinished: cython.int  # the listed variable that was selected last, or -1 after a conflict

    def __init__(self, inner: Selector, phases: tuple[Phase, ...]) -> None:
        WrapperSelector.__init__(self, inner)
        self.bind(inner.context)
        listed: list[int] = []
        ends: list[int] = []
        choices: list[int] = []
        for variables, name, _ in phases:
            for x in variables:
                self.store.checked(x)
            listed += variables
            ends += [len(listed)] * len(variables)
            choices += [_VARIABLE_CHOICES.index(name) if name in _VARIABLE_CHOICES else 0] * len(variables)
        self.listed, self.n_listed = self.arena.ints_of(listed), len(listed)
        self.ends, self.choices = self.arena.ints_of(ends), self.arena.ints_of(choices)
        self.splits = self.arena.ints_of(
            [phase.value_choice in _SPLITS for phase in phases for _ in phase.variables]
        )
        self.failures = self.arena.longs(self.store.n_variables)
        self.unfinished = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, x: Var, choice: cython.int) -> cython.double:
        """Return the rank of x under a variable choice. The lowest rank is selected."""
        degree: cython.double = self.network.links_start[x.id + 1] - self.network.links_start[x.id]
        if choice == FIRST_FAIL:
            return x.size
        if choice == ANTI_FIRST_FAIL:
            return -x.size
        if choice == SMALLEST:
            return x.min
        if choice == LARGEST:
            return -x.max
        if choice == OCCURRENCE:
            return -degree
        if choice == MOST_CONSTRAINED:
            return x.size + 1.0 / (degree + 2)
        if choice == MAX_REGRET:
            return x.min - next_value(x, x.min)
        return -(degree + self.failures[x.id]) / x.size

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        is_deeper: cython.bint = self.store.depth > self.last_depth
        # Search halves a wide domain, and the annotation means that variable to be assigned before the next.
        if is_deeper and self.unfinished >= 0 and is_candidate(self.context, self.unfinished):
            self.last_depth, self.context.examined = self.store.depth, 1
            return self.unfinished
        start: cython.int = self.first_open if is_deeper else 0
        first: cython.int = start
        while first < self.n_listed and not is_candidate(self.context, self.listed[first]):
            first += 1
        self.first_open, self.last_depth, self.unfinished = first, self.store.depth, -1
        if first == self.n_listed:
            return self.inner.select()
        best, choice = self.listed[first], self.choices[first]
        end: cython.int = self.ends[first] if choice else first + 1
        lowest = self.rank(self.store.variables + best, choice)
        i: cython.int
        for i in range(first + 1, end):
            if is_candidate(self.context, self.listed[i]):
                rank = self.rank(self.store.variables + self.listed[i], choice)
                if rank < lowest:
                    best, lowest = self.listed[i], rank
        self.context.examined, self.unfinished = end - start, -1 if self.splits[first] else best
        return best

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.first_open, self.unfinished = 0, -1
        self.inner.on_run_start()

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        self.first_open, self.unfinished = 0, -1
        if constraint >= 0:
            for k in range(self.network.scope_start[constraint], self.network.scope_start[constraint + 1]):
                self.failures[self.network.link_variable[k]] += 1
        self.inner.on_conflict(constraint)


@immutable
class AnnotatedValue:
    """Try the value that a variable's first phase asks for, and the smallest if it is in none."""

    phases: tuple[Phase, ...]
    domains: tuple[tuple[int, Domain], ...] = ()
    """By variable, the declared domains that have gaps."""

    def start(self, context: Context) -> ValueSelector:
        choices, halved = [0] * context.n_variables, [False] * context.n_variables
        for variables, _, name in reversed(self.phases):
            for x in variables:
                choices[x], halved[x] = _VALUE_CHOICES.get(name, 0), name in _SPLITS
        central = CentralValueSelector([choice == MEDIAN for choice in choices], dict(self.domains))
        selector = AnnotatedValueSelector(
            choices, halved, RandomValue().start(context), central.bind(context)
        )
        return selector.bind(context)


@cython.final
@cython.cclass
class AnnotatedValueSelector(ValueSelector):
    arena: Arena
    choices: Ints  # by variable
    halved: Ints
    random: ValueSelector
    central: ValueSelector

    def __init__(
        self, choices: list[int], halved: list[bool], random: ValueSelector, central: ValueSelector
    ) -> None:
        self.arena = Arena()
        self.choices, self.random, self.central = self.arena.ints_of(choices), random, central
        self.halved = self.arena.ints_of(halved)

    @cython.cfunc
    @cython.exceptval(check=False)
    def splits(self, x: cython.int) -> cython.bint:
        return self.halved[x]

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        choice = self.choices[x]
        if choice == GREATEST:
            return variable.max
        if choice == RANDOM:
            return self.random.choose(x)
        return self.central.choose(x) if choice in (MEDIAN, MIDDLE) else variable.min
