"""The policy under which an arm is recorded."""

from random import Random
from typing import Any

from mabsolve._support.immutable import immutable
from mabsolve.policies import Features, Policy, Situation, Structure
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import RunningPolicy


@immutable
class Favouring(Policy):
    """Play `arm` whenever it is awake. While it sleeps, the others share the work equally.

    Its state holds what the runs do not tell a replay: the features of the network, and the first bound.
    """

    arm: int

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Favouring(arms, self.arm)


class _Favouring(AmongAwake):
    def __init__(self, arms: int, favourite: int) -> None:
        super().__init__(arms)
        self.favourite, self.spent = favourite, [0] * arms
        self.features, self.structure, self.latest = Features(), Structure(), -1
        self.first_bound: int | None = None
        self.root_progress: list[tuple[int, float]] = []
        """The number of each run before which it had changed, and its new value."""

    def observe_situation(self, situation: Situation) -> None:
        if situation.features.root_progress != self.features.root_progress:
            self.root_progress.append((self.latest + 1, situation.features.root_progress))
        self.features, self.structure = situation.features, situation.structure
        self.first_bound = self.first_bound if situation.work else situation.bound

    def choose(self) -> int:
        return self.favourite if self.favourite in self.awake else min(self.awake, key=self.spent.__getitem__)

    def update(self, arm: int, reward: float) -> None:
        """Rewards do not matter."""

    def observe_run(self, arm: int, run: Any) -> None:
        self.spent[arm] += run.work
        self.latest = run.number

    def get_policy_state(self) -> dict[str, Any]:
        return {
            "features": self.features._asdict(),
            "structure": self.structure._asdict(),
            "root_progress": self.root_progress,
            "bound": self.first_bound,
        }
