"""A strategy during one solve. A group among its arms is a strategy too, and has a player of its own."""

import copy
from collections.abc import Callable
from numbers import Real
from random import Random
from typing import NamedTuple

from mabsolve.bandit.schedule import Plan, Schedule
from mabsolve.bandit.settings import Bandit
from mabsolve.policies import Situation
from mabsolve.policies.awake import next_awake
from mabsolve.policies.base import start_policy
from mabsolve.records.result import Run

GROUP_RUN_SHARE, GROUP_RUN_WORK = 0.1, 100_000_000
"""A group's run may take that share of the work so far, or else this much. It must not hold up the others."""


class Turn(NamedTuple):
    arm: int
    """Numbered among all the arms that are no groups."""
    plan: Plan
    reset: range
    """The arms that forget their scores first."""


class Player:
    def __init__(self, strategy: Bandit, stream: str, first: int = 0, depth: int = 0) -> None:
        """`stream` seeds the policy, `first` numbers its first arm, and `depth` players are above it."""
        self.strategy, self.depth = strategy, depth
        self.schedule = Schedule(strategy)
        self.unused: Plan | None = None
        """A group makes its own plan, so the one drawn here waits for a plain arm."""
        self.policy = start_policy(strategy.policy, len(strategy.arms), Random(stream))
        self.reward = copy.deepcopy(strategy.reward)
        self.groups: dict[int, Player] = {}
        self.choices: list[int] = []
        """For each arm under it: the position in `strategy.arms` that leads there."""
        for choice, arm in enumerate(strategy.arms):
            if isinstance(arm, Bandit):
                self.groups[choice] = Player(arm, f"{stream}/{choice}", first + len(self.choices), depth + 1)
            self.choices += [choice] * (len(self.groups[choice].arms) if choice in self.groups else 1)
        self.arms: range = range(first, first + len(self.choices))
        self.arms_awake = [True] * len(self.choices)
        self.awake = [True] * len(strategy.arms)
        self.work = 0
        self.stood_for: int | None = None
        """The sleeping choice in whose place the coming run is made."""

    @property
    def wants_situation(self) -> bool:
        """Whether its policy reads the situation, or that of one of its groups does."""
        return self.policy.wants_situation or any(group.wants_situation for group in self.groups.values())

    def wake(self, arms: list[bool]) -> None:
        """Take in which of its arms have something to do. If none has, all count as awake."""
        if arms == self.arms_awake:
            return
        self.arms_awake = arms
        live = {choice for choice, awake in zip(self.choices, arms, strict=True) if awake}
        self.awake = [choice in live or not live for choice in range(len(self.awake))]
        self.policy.observe_awake(tuple(self.awake))
        for group in self.groups.values():
            group.wake(arms[group.arms.start - self.arms.start : group.arms.stop - self.arms.start])

    def next(self, situation: Callable[[Plan], Situation]) -> Turn:
        plan, self.unused = self.unused or self.schedule.next(), None
        if self.policy.wants_situation:
            self.policy.observe_situation(situation(plan))
        choice = self.policy.choose() if plan.arm is None else plan.arm
        self.stood_for = None if self.awake[choice] else choice
        choice = next_awake(choice, self.awake)
        if choice not in self.groups:
            turn = Turn(self.arms[self.choices.index(choice)], plan, range(0))
        elif plan.arm is None:
            turn, self.unused = self.groups[choice].next(situation), plan._replace(reset=False)
            turn = self.bounded(turn)
        else:
            turn = self.groups[choice].next(situation)._replace(plan=plan)
        return turn._replace(reset=self.arms) if plan.reset else turn

    def bounded(self, turn: Turn) -> Turn:
        """Limit the work of a turn that one of its groups chose."""
        most_work = max(int(GROUP_RUN_SHARE * self.work), GROUP_RUN_WORK)
        return turn._replace(plan=turn.plan._replace(most_work=most_work))

    def rewarded(self, run: Run) -> Run:
        """Return a run that has no reward yet, with that of each strategy from this one down to its arm."""
        group = self.groups.get(self.choices[run.arm - self.arms.start])
        if group is None:
            return run._replace(reward=self._score(run))
        inner = group.rewarded(run)
        return inner._replace(outer_rewards=(self._score(run), *(inner.outer_rewards or ())))

    def update(self, run: Run) -> None:
        """Tell the policies that chose a rewarded run. Each gets its own strategy's reward."""
        choice = self.choices[run.arm - self.arms.start]
        self.work += run.work
        if choice in self.groups:
            assert run.outer_rewards is not None
            self.groups[choice].update(run)
            run = run._replace(reward=run.outer_rewards[self.depth])
        if self.stood_for is not None:
            choice, self.stood_for = self.stood_for, None
        self.policy.update(choice, run.reward)
        self.policy.observe_run(choice, run)

    def improved(self) -> None:
        self.schedule.improved()
        self.unused = None
        self.policy.sequence_restarted()
        for group in self.groups.values():
            group.improved()

    def _score(self, run: Run) -> float:
        reward = self.reward(run)
        if not (type(reward) is float or isinstance(reward, Real)) or not 0 <= float(reward) <= 1:
            raise ValueError(
                f"reward {self.strategy.reward!r} gave {reward!r} for run {run.number}: not in [0, 1]"
            )
        return float(reward)
