"""A solve in which every arm is also played at each restart, each in a forked copy of the solver."""

import math
import os
import pickle
import re
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import NoReturn

from mabsolve._support.processes import ending_of, fork, portable
from mabsolve.bandit import Bandit, resolve
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.experiments.simulation import Table
from mabsolve.model import Problem
from mabsolve.records.result import Result, Run
from mabsolve.search.imports import import_what_runs_need
from mabsolve.search.options import Options, require_callbacks, require_problem
from mabsolve.search.solver import Solver


@dataclass(frozen=True, repr=False)
class Measurement:
    """A solve, and the reward that each arm obtained from the state in which each of its runs began."""

    result: Result
    """The solve itself."""
    table: Table
    """A row for each run, with the reward of each arm."""
    measuring_seconds: float
    """The time spent on the table. It counts neither against the time limit nor in the result's times."""
    rewards: tuple[str, ...] = ()
    """The name of each arm's reward, which for an arm in a group is the group's."""

    @property
    def arms(self) -> tuple[str, ...]:
        """The names of the arms, as in `result`."""
        return self.result.arms

    @property
    def runs(self) -> tuple[Run, ...]:
        """The runs that were really played, as in `result`."""
        return self.result.runs

    def __repr__(self) -> str:
        return f"<Measurement of {self.result!r}, {self.measuring_seconds:.2f} s more to measure>"


def measure(
    problem: Problem,
    strategy: object = None,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    seed: int = 0,
    on_run: Callable[[Run], object] | None = None,
) -> Measurement:
    """Solve as `mabsolve.solve` does, with the same runs, and record what every arm earns at each restart.

    With K arms each run costs K more runs and K forks. It needs `os.fork`, which Windows lacks.

    `strategy`, `time_limit`, `conflict_limit`, `seed` and `on_run` are as for `solve`. The time spent on
    measuring does not count against the limit.
    """
    if not hasattr(os, "fork"):
        raise NotImplementedError(
            f"measuring every arm needs os.fork, which this platform ({sys.platform}) lacks: "
            "use Linux, macOS or WSL, or plot the estimated regret of a plain solve"
        )
    import_what_runs_need()
    rows: list[tuple[float, ...]] = []
    pauses: list[float] = []

    def play_every_arm(solver: Solver, cutoff: int) -> None:
        began = monotonic()
        seconds_left = solver.monitor.seconds_left()
        arms = range(len(solver.arm_names))
        rows.append(tuple(_play_in_child(solver, arm, cutoff, seconds_left) for arm in arms))
        pauses.append(monotonic() - began)
        solver.monitor.disregard(pauses[-1])

    bandit, options = resolve(strategy), Options(time_limit, conflict_limit, seed)
    require_problem(problem)
    require_callbacks(on_run=on_run)
    result = Solver(problem, bandit, options, on_run=on_run, before_run=play_every_arm).solve()
    return Measurement(result, tuple(rows), sum(pauses), _reward_names(bandit))


def _reward_names(bandit: Bandit) -> tuple[str, ...]:
    # An address would tell apart two objects that are the same reward.
    own = re.sub(r" at 0x\w+", lambda _: f" {Fingerprint(bandit.reward).hash[:6]}", repr(bandit.reward))
    groups = (_reward_names(arm) if isinstance(arm, Bandit) else (own,) for arm in bandit.arms)
    return tuple(name for group in groups for name in group)


def _play_in_child(solver: Solver, arm: int, cutoff: int, seconds_left: float) -> float:
    reading, writing = os.pipe()
    with open(reading, "rb") as answers:
        try:
            child = fork()
            if child == 0:
                _answer(writing, solver, arm, cutoff, seconds_left)
        finally:
            os.close(writing)
        try:
            answer = answers.read()
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            _, status = os.waitpid(child, 0)
    place = f"arm {arm}, {solver.arm_names[arm]}, at run {len(solver.ledger.runs)}"
    if status or not answer:
        raise RuntimeError(f"the process that measured {place}, ended with {ending_of(status)}")
    outcome = pickle.loads(answer)
    if isinstance(outcome, BaseException):
        outcome.add_note(f"Raised while measuring {place}.")
        raise outcome
    return float(outcome)


def _answer(pipe: int, solver: Solver, arm: int, cutoff: int, seconds_left: float) -> NoReturn:
    """In the child: send the arm's reward, or its exception, and never return to the caller's code."""
    code = 1
    try:
        try:
            if seconds_left < math.inf:
                # Each arm gets the time that the real run has, and no more. Timers refuse huge delays.
                signal.signal(signal.SIGALRM, lambda *_: solver.monitor.expire())
                signal.setitimer(signal.ITIMER_REAL, min(max(seconds_left, 1e-3), 1e8), 0.01)
            answer = pickle.dumps(solver.rehearse(arm, cutoff))
        except BaseException as error:
            answer = portable(error)
        with open(pipe, "wb") as stream:
            stream.write(answer)
        code = 0
    finally:
        os._exit(code)
