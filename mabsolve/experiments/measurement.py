"""A solve in which every arm is also played at each restart, each in a forked copy of the solver."""

import math
import os
import pickle
import re
import signal
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from time import monotonic
from typing import NoReturn

from mabsolve._support.processes import Child, ending_of, fork, portable
from mabsolve.bandit import Bandit, resolve
from mabsolve.bandit.players import Player, Turn
from mabsolve.bandit.settings import choice_names
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.experiments.histories import RewardTable
from mabsolve.experiments.simulation import Rehearsal
from mabsolve.model import Problem
from mabsolve.records.levels import Groups, Node, choices_at
from mabsolve.records.result import Result, Run
from mabsolve.search.imports import import_what_runs_need
from mabsolve.search.options import Options, require_callbacks, require_problem
from mabsolve.search.solver import Solver


@dataclass(frozen=True, repr=False)
class Measurement:
    """A solve, and the reward that each arm obtained from the state in which each of its runs began."""

    result: Result
    """The solve itself."""
    table: RewardTable
    """A row for each run, with the reward of each arm."""
    measuring_seconds: float
    """The time spent on the table. It counts neither against the time limit nor in the result's times."""
    rewards: tuple[str, ...] = ()
    """The name of each arm's reward, which for an arm in a group is the group's."""
    _rehearsals: tuple[Rehearsal, ...] = field(default=(), compare=False)
    _reward_names: dict[Groups, str] = field(default_factory=dict, compare=False)

    @property
    def arms(self) -> tuple[str, ...]:
        """The names of the arms, as in `result`."""
        return self.result.arms

    @property
    def arm_groups(self) -> tuple[Groups, ...]:
        """The groups of each arm, as in `result`."""
        return self.result.arm_groups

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
    work_limit: float | None = None,
    seed: int = 0,
    on_run: Callable[[Run], object] | None = None,
) -> Measurement:
    """Solve as `mabsolve.solve` does, with the same runs, and record what every arm earns at each restart.

    With K arms and groups each run costs K more runs and K forks.
    It needs `os.fork`, which Windows lacks.

    `strategy`, `time_limit`, `conflict_limit`, `work_limit`, `seed` and `on_run` are as for `solve`. What is
    spent on measuring does not count against the limits.
    """
    if not hasattr(os, "fork"):
        raise NotImplementedError(
            f"measuring every arm needs os.fork, which this platform ({sys.platform}) lacks: "
            "use Linux, macOS or WSL, or plot the estimated regret of a plain solve"
        )
    import_what_runs_need()
    rehearsals: list[Rehearsal] = []
    pauses: list[float] = []

    def play_every_arm(solver: Solver, cutoff: int) -> None:
        began = monotonic()
        rehearsals.append(_rehearsal(solver))
        pauses.append(monotonic() - began)
        solver.monitor.disregard(pauses[-1])

    bandit, options = resolve(strategy), Options(time_limit, conflict_limit, seed, work_limit=work_limit)
    require_problem(problem)
    require_callbacks(on_run=on_run)
    solver = Solver(problem, bandit, options, on_run=on_run, before_run=play_every_arm)
    result = solver.solve()
    names = {group: _reward_name(player.strategy) for group, player in _players(solver.player, ())}
    arms = choices_at(result.arms, result.arm_groups, None)
    table = tuple(rehearsal.rewards(arms) for rehearsal in rehearsals)
    rewards = tuple(names[arm.within] for arm in arms)
    return Measurement(result, table, sum(pauses), rewards, tuple(rehearsals), names)


def _players(player: Player, path: Groups) -> Iterator[tuple[Groups, Player]]:
    yield path, player
    names = choice_names(player.strategy) if player.groups else []
    for choice, group in player.groups.items():
        yield from _players(group, (*path, names[choice]))


def _reward_name(bandit: Bandit) -> str:
    # An address would tell apart two objects that are the same reward.
    return re.sub(r" at 0x\w+", lambda _: f" {Fingerprint(bandit.reward).hash[:6]}", repr(bandit.reward))


def _rehearsal(solver: Solver) -> Rehearsal:
    """An arm gets the plan of the coming run, and a group makes the run of its own choice."""
    seconds_left, coming = solver.monitor.seconds_left(), solver.turn
    runs: dict[Node, Run] = {}
    for arm, name in enumerate(solver.arm_names):
        runs[arm] = _play_in_child(
            solver, partial(coming._replace, arm=arm), f"arm {arm}, {name}", seconds_left
        )
    for path, group in _players(solver.player, ()):
        if path and coming.arm in group.arms:
            runs[path] = runs[coming.arm]
        elif path:
            turn = partial(_turn_of, solver, group)
            runs[path] = _play_in_child(solver, turn, f"the group {'/'.join(path)}", seconds_left)
    return Rehearsal(solver.situation(coming.plan), solver.runner.awake(), runs)


def _turn_of(solver: Solver, group: Player) -> Turn:
    return solver.player.bounded(group.next(solver.situation))


def _play_in_child(solver: Solver, turn: Callable[[], Turn], name: str, seconds_left: float) -> Run:
    reading, writing = os.pipe()
    with open(reading, "rb") as answers:
        try:
            child = fork()
            if child == 0:
                _answer(writing, solver, turn, seconds_left)
        finally:
            os.close(writing)
        try:
            answer = answers.read()
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            code = Child(child).wait()
    place = f"{name}, at run {len(solver.ledger.runs)}"
    if code or not answer:
        raise RuntimeError(f"the process that measured {place}, ended with {ending_of(code)}")
    outcome: Run | BaseException = pickle.loads(answer)
    if isinstance(outcome, BaseException):
        outcome.add_note(f"Raised while measuring {place}.")
        raise outcome
    return outcome


def _answer(pipe: int, solver: Solver, turn: Callable[[], Turn], seconds_left: float) -> NoReturn:
    """In the child: send the run, or its exception, and never return to the caller's code."""
    code = 1
    try:
        try:
            if seconds_left < math.inf:
                # Each arm gets the time that the real run has, and no more. Timers refuse huge delays.
                signal.signal(signal.SIGALRM, lambda *_: solver.monitor.expire())
                signal.setitimer(signal.ITIMER_REAL, min(max(seconds_left, 1e-3), 1e8), 0.01)
            answer = pickle.dumps(solver.rehearse(turn()))
        except BaseException as error:
            answer = portable(error)
        with open(pipe, "wb") as stream:
            stream.write(answer)
        code = 0
    finally:
        os._exit(code)
