"""What the policies that keep an account of work for each arm have in common."""

from collections.abc import Sequence
from typing import Any


class PayingForRuns:
    """A run is paid for once its work is known, after its reward. If it never is, runs cost alike."""

    unknown_work = 1
    worker: int | None = None
    """A group's policy is not told of the workers, and accounts for the runs of them all."""
    place, team = 0, 1
    unpaid: tuple[int, float] | None = None
    """The arm and the reward of the last update."""

    def observe_worker(self, worker: int, workers: Sequence[int]) -> None:
        self.worker, self.place, self.team = worker, workers.index(worker), len(workers)

    def update(self, arm: int, reward: float) -> None:
        self.settle()
        self.unpaid = arm, reward

    def observe_run(self, arm: int, run: Any) -> None:
        self.settle(self.price_of(run), own=self.worker in (None, run.worker))

    def price_of(self, run: Any) -> float:
        return max(int(run.work), 1)

    def settle(self, work: float | None = None, *, own: bool = True) -> None:
        if self.unpaid is not None:
            (arm, reward), self.unpaid = self.unpaid, None
            self.pay(arm, reward, work or self.unknown_work, own=own)

    def pay(self, arm: int, reward: float, work: float, *, own: bool) -> None:
        """`own` tells whether this worker made the run."""
        raise NotImplementedError
