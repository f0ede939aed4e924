"""Policies that follow a fixed pattern of runs."""

from random import Random

from mabsolve._support.immutable import immutable
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import Policy, RunningPolicy


@immutable
class Rotation(Policy):
    """Play the arms in turn, whatever they earn, as ACE and cosoco do: the baseline for a bandit."""

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Turns(arms)


class _Turns(AmongAwake):
    def __init__(self, arms: int) -> None:
        super().__init__(arms)
        self.arm = -1

    def choose(self) -> int:
        self.arm = next((arm for arm in self.awake if arm > self.arm), self.awake[0])
        return self.arm

    def update(self, arm: int, reward: float) -> None:
        """Rewards do not matter."""


@immutable
class SingleTournament(Policy):
    """AST: a knockout on the binary tree of the Luby sequence. Use it with `Luby` restarts.

    At run t, with L = luby(t): if L = 1, play the next arm in turn. Otherwise play the arm of run t − L or
    that of run t − 1, whichever has the higher latest reward (the former on a tie). So long runs go to
    the winners of short ones. Koriche, Lecoutre, Paparrizou and Wattez (IJCAI 2022), one run to a match.
    After a better solution t counts from 1 again, as the sequence does.
    """

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Knockout(arms)


class _Knockout(_Turns):
    def __init__(self, arms: int) -> None:
        super().__init__(arms)
        self.latest = [0.0] * arms
        # (Luby term, arm) of each winner that awaits an opponent. Two equal terms meet at twice the term.
        self.waiting: list[tuple[int, int]] = []

    def choose(self) -> int:
        waiting = self.waiting
        if len(waiting) >= 2 and waiting[-1][0] == waiting[-2][0]:
            (term, later), (_, earlier) = waiting.pop(), waiting.pop()
            rivals = [arm for arm in (earlier, later) if arm in self.awake] or [super().choose()]
            waiting.append((2 * term, max(rivals, key=self.latest.__getitem__)))
        else:
            waiting.append((1, super().choose()))
        return waiting[-1][1]

    def update(self, arm: int, reward: float) -> None:
        self.latest[arm] = reward

    def _sequence_restarted(self) -> None:
        self.waiting.clear()
