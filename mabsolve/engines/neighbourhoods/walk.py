"""What the neighbourhood arms of a solve share: the twin network, and the solution that they start from."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from mabsolve.engines.neighbourhoods.decisions import Block, blocks_of, decision_blocks, lines_of
from mabsolve.engines.neighbourhoods.twin import Twin
from mabsolve.engines.workspace import Workspace
from mabsolve.lowering.builder import LIMIT, Resource, Route

STALL = 50
"""The search has stalled after this many neighbourhoods in a row without a better solution."""
SIDESTEPS = 0.5
"""In a stall, the share of the neighbourhoods that look for a different solution, not a better one."""
REPLAYS = 0.05
"""The share of the twin's work that goes to measuring impacts, while a shape reads them."""
Cost = tuple[int, ...]

VALUE_PRICE = 10
"""The work of copying the value of one variable from a new solution."""


class Layout(NamedTuple):
    """What shapes know of the problem."""

    lines: list[list[int]]
    resources: Sequence[Resource]
    routes: Sequence[Route]


class Walk:
    """The sequence of solutions that the search moves through. The current one may be worse than the best."""

    def __init__(self, workspace: Workspace) -> None:
        assert workspace.blueprint is not None
        self.main, self.blueprint = workspace.context, workspace.blueprint
        self.twin = Twin(self.blueprint, self.main)
        self.workspace = Workspace(workspace.problem, self.twin.context, self.twin.bound)
        """The twin's workspace, in which the engines that search a neighbourhood are started."""
        self.rng = self.twin.context.random()
        self.blocks = blocks_of(self.blueprint.problem, self.twin)
        self.decisions: list[Block] | None = None
        self.cost: Cost = ()
        self.best: Cost = ()
        self.unreported: list[int] | None = None
        """The values of the best solution, until the main network has it."""
        self.fruitless = 0
        """The neighbourhoods since the last better solution."""
        self.gains: deque[int] = deque([1], maxlen=9)
        self.charged = self.judge_at = self.replay_at = 0

    def catch_up(self) -> None:
        """Before a run, take in what other arms have found."""
        twin = self.twin
        if (best := twin.cost_in(self.main)) != self.best:
            self.best = self.cost = best
            self.fruitless = 0
            twin.move_to(self.main)
        if (began := twin.store.work) >= self.judge_at:
            self._judge()
            self.judge_at = 4 * twin.store.work + 20 * (twin.store.work - began)

    def _judge(self) -> None:
        """Work out again which variables are decisions, since that depends on the solution."""
        decisions = decision_blocks(self.twin, self.blocks)
        if decisions != self.decisions:
            self.decisions, self.replay_at, builder = decisions, 0, self.blueprint.builder
            self.twin.set_decisions([x for block in decisions for x in block.variables])
            self.layout = Layout(lines_of(decisions) if decisions else [], builder.resources, builder.routes)

    def replay(self) -> None:
        """Measure the impacts again, unless that would exceed their share of the work."""
        if (began := self.twin.store.work) >= self.replay_at:
            self.twin.replay()
            self.replay_at = began + int((self.twin.store.work - began) / REPLAYS)

    def sidestep(self) -> Cost | None:
        """In a stall, sometimes return what a different solution must cost less than.

        An equal cost will do, and so will a rise of d with probability exp(−d / the median recent gain).
        """
        if self.fruitless < STALL or self.rng.random() >= SIDESTEPS:
            return None
        slack = int(-median(self.gains) * math.log(1 - self.rng.random()))
        return *self.cost[:-1], min(self.cost[-1] + slack + 1, LIMIT)

    def step(self) -> None:
        """Move to the solution that the twin's store holds."""
        twin = self.twin
        twin.context.keep_incumbent()
        self.cost = twin.cost_in(twin.context)
        if self.cost < self.best:
            self.gains.append(abs(self.best[-1] - self.cost[-1]))
            self.best, self.unreported, self.fruitless = self.cost, twin.values(), 0
        twin.store.work += VALUE_PRICE * twin.store.n_variables

    def charge(self) -> None:
        """Add the twin's work since the last call to the main store's, which the bandit reads."""
        self.main.store.work += self.twin.store.work - self.charged
        self.charged = self.twin.store.work
