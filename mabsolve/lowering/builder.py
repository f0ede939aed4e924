"""The network under construction: domains that can still be narrowed, and the propagators to create."""

import weakref
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from mabsolve.model import Domain, Var
from mabsolve.propagation.propagators.reification import Indicators
from mabsolve.propagation.store import Store

LIMIT = 1 << 62
"""Values and sums stay strictly inside ±LIMIT, so that their differences fit 64 bits."""
LARGEST_BITSET = 1 << 16
"""The most values of a domain that lowering makes a bitset of by choice."""
SMALLEST_INTERVAL = 257
"""From this size a domain without holes is kept as its bounds, unless a propagator needs its bits."""
MOST_COPIED_INTERVALS = 64
BOOLEAN = Domain.range(0, 1)

Post = tuple[Callable[..., Any], Sequence[int], tuple[Any, ...]]


class Task(NamedTuple):
    """Three variables. With a fixed length, `end` is the start itself, and the propagators add the length."""

    start: int
    length: int
    end: int


class Resource(NamedTuple):
    """A cumulative, or a machine. The heights and the capacity are variables, and None stands for 1."""

    tasks: Sequence[Task]
    heights: Sequence[int] | None = None
    capacity: int | None = None
    present: Sequence[int] | None = None
    """For optional tasks, a 0/1 variable each. An absent task has the height 0."""
    setups: Sequence[int] = ()
    """The time that must pass between each task and each later one, row by row; or empty."""


class Route(NamedTuple):
    """A circuit: the successor of each node, and the number of the first node."""

    successors: Sequence[int]
    start: int


class Inconsistent(Exception):
    """The problem has no solution, and lowering has seen why."""


class TooLarge(Exception):
    """A constraint is beyond what the engine can hold. The caller adds the place."""


def check_magnitude(*values: int) -> None:
    for value in values:
        if not -LIMIT < value < LIMIT:
            raise TooLarge("a value could reach 2^62, beyond exact 64-bit arithmetic")


def _never_stop() -> None:
    pass


class Builder:
    """Variables are numbers: the problem's own first, then helpers.

    Every helper must be a function of the problem's variables, or solutions would be counted twice.
    """

    def __init__(self, variables: Sequence[Var]) -> None:
        self.domains = [variable.domain for variable in variables]
        self.branchable = [True] * len(variables)
        self.enumerated: set[int] = set()
        self.posted: list[Post] = []
        self.proxy: Builder = weakref.proxy(self)
        """For the arguments of `post`, where the builder itself would make a cycle of references."""
        self.postponed: dict[int, list[tuple[int, int]]] = {}
        self.dense: set[int] = set()
        """Bitsets that must be indexed by value - min."""
        self.helpers: dict[Any, int] = {}
        """The variable that stands for each expression."""
        self.indicators: dict[int, dict[int, int]] = {}
        """By variable and value: the 0/1 variable that tells whether it has that value."""
        self.large_nodes: dict[int, tuple[Any, Any]] = {}
        """By the id of an operation: its node, and the operation itself, so that the id stays its own."""
        self.weight = 0
        """The leaves and operators of the nodes made so far. A repeated subexpression counts each time."""
        self.revision = 0
        """Grows when lowering does more than post. Only posts made while it stood still may be copied."""
        self.memo: dict[Any, Any] = {}
        """The variables and posts that constraints share. Each key is a tuple that begins with a name."""
        self.cache: dict[Any, Any] = {}
        """Likewise for what names no variable, such as tables and budgets."""
        self.is_conditional = False
        """Whether its posts will run only once a condition holds."""
        self.poll: Callable[[], None] = _never_stop
        """Raises when time is up. Whatever may take a millisecond calls it."""
        self.shared_lists: list[list[Any]] = []
        self.resources: list[Resource] = []
        self.routes: list[Route] = []
        """The resources and the routes, which the "time" and "route" neighbourhoods read."""
        self.steps = 0
        self.for_learning = False
        """Whether some arm learns clauses, which gain from helpers that plain search would only pay for."""

    def __getstate__(self) -> dict[str, Any]:
        """A copy only builds networks. It leaves out what lowering remembered, much of it by `id`."""
        forgotten: dict[str, Any] = {name: {} for name in ("helpers", "large_nodes", "memo", "cache")}
        return vars(self) | forgotten | {"poll": _never_stop}

    def conditional(self) -> "Builder":
        """Return a builder over the same variables, which shares no helper or post with this one."""
        inner = Builder(())
        inner.domains, inner.branchable, inner.cache = self.domains, self.branchable, self.cache
        inner.proxy, inner.poll, inner.shared_lists = self.proxy, self.poll, self.shared_lists
        inner.for_learning, inner.is_conditional = self.for_learning, True
        return inner

    def step(self, count: int = 1) -> None:
        """Count small pieces of work, and poll after enough of them."""
        self.steps += count
        if self.steps >= 64:
            self.steps = 0
            self.poll()

    def new_variable(self, domain: Domain, *, branchable: bool = True) -> int:
        if not domain:
            raise Inconsistent
        check_magnitude(domain.min, domain.max)
        self.revision += 1
        self.domains.append(domain)
        self.branchable.append(branchable)
        self.step()
        return len(self.domains) - 1

    def constant(self, value: int) -> int:
        """Return a variable that holds only this value."""
        if self.helper(value) is None:
            self.helpers[value] = self.new_variable(Domain.range(value, value), branchable=False)
        return self.helpers[value]

    def helper(self, key: Any) -> int | None:
        self.revision += 1
        return self.helpers.get(key)

    def term(self, x: int) -> Var:
        """Return a variable as a term, to write a decomposition with the model's classes."""
        return Var(x, f"_{x}", self.domains[x])

    def low(self, x: int) -> int:
        return self.domains[x].min

    def high(self, x: int) -> int:
        return self.domains[x].max

    def restrict(self, x: int, domain: Domain) -> None:
        self.step()
        if domain is self.domains[x]:
            return
        narrower = self.domains[x] & domain
        if not narrower:
            raise Inconsistent
        if narrower.size < self.domains[x].size:
            self.domains[x] = narrower
            self.revision += 1

    def remove(self, x: int, values: Domain) -> None:
        """Remove values from x. That copies the domain, so with many intervals the removals are batched."""
        if len(self.domains[x].intervals) <= MOST_COPIED_INTERVALS:
            self.restrict(x, self.domains[x] - values)
        else:
            self.revision += 1
            self.postponed.setdefault(x, []).extend(values.intervals)

    def post_postponed(self) -> None:
        """After the last constraint, remove the batched values and tie the indicators to their variables."""
        for x, intervals in self.postponed.items():
            self.poll()
            self.restrict(x, self.domains[x] - Domain(intervals))
        for x, flags in self.indicators.items():
            self.post(Indicators, [x, *flags.values()], list(flags))

    def enumerable(self, xs: Iterable[int]) -> bool:
        """Whether all these domains are small enough to be bitsets, and to be walked value by value."""
        return all(self.domains[x].size <= LARGEST_BITSET for x in xs)

    def enumerate(self, xs: Iterable[int]) -> None:
        """Make bitsets of these domains."""
        self.enumerated.update(xs)

    def post(self, propagator: Callable[..., Any], scope: Sequence[int], *arguments: Any) -> None:
        """Have `propagator(store, scope, *arguments)` called once the domains are final."""
        self.step()
        self.posted.append((propagator, scope, arguments))

    def shared_list(self) -> list[Any]:
        """Return a list in which the propagators of one network find each other as they are created."""
        self.shared_lists.append([])
        return self.shared_lists[-1]

    def is_bitset(self, x: int) -> bool:
        self.step()
        domain = self.domains[x]
        if x in self.enumerated or x in self.dense or domain.size < SMALLEST_INTERVAL:
            return True
        return len(domain.intervals) > 1 and domain.size <= LARGEST_BITSET

    def store(self) -> Store:
        try:
            return Store(
                self.domains, list(map(self.is_bitset, range(len(self.domains)))), self.branchable, self.poll
            )
        except OverflowError as error:
            raise TooLarge(str(error)) from None
