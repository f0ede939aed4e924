"""What regret and the plots read: the arms and runs of a solve, a simulation or a trace."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from mabsolve.model import InputError
from mabsolve.records.levels import Groups, Level, choices_at, runs_at
from mabsolve.records.result import Improvement, Run
from mabsolve.records.traces import read_lines

_MOST_ARMS = 10_000

RewardTable = tuple[tuple[float, ...], ...]
"""A row for each run, with the reward of each arm."""


class Played(Protocol):
    """What every kind of run has."""

    @property
    def phase(self) -> str: ...
    @property
    def arm(self) -> int: ...
    @property
    def reward(self) -> float: ...


class History(Protocol):
    """A Result, a Measurement, a Simulation or a Trace."""

    @property
    def arms(self) -> Sequence[str]: ...
    @property
    def runs(self) -> Sequence[Played]: ...


Source = History | str | os.PathLike[str]
"""A history, or the path of a trace."""


@dataclass(frozen=True)
class Trace:
    """As much of a Result as its runs tell."""

    arms: tuple[str, ...]
    runs: tuple[Run, ...]
    arm_groups: tuple[Groups | None, ...] = ()

    @property
    def improvements(self) -> list[Improvement]:
        better = compress(self.runs, new_bests(self.runs))
        return [Improvement(run.elapsed, run.objective) for run in better if run.objective is not None]

    @property
    def seconds(self) -> float:
        return max((run.elapsed for run in self.runs), default=0.0)

    @property
    def bound(self) -> int | None:
        return self.runs[-1].bound if self.runs else None

    @property
    def complete(self) -> bool:
        return self.bound is not None and any(run.objective == self.bound for run in self.runs)


@dataclass(frozen=True)
class LevelView:
    """A history as the policies of one level saw it: their choices are its arms."""

    arms: tuple[str, ...]
    runs: tuple[Run, ...]
    table: RewardTable | None = None
    rewards: tuple[str, ...] = ()


def at_level(source: Source, level: Level) -> History:
    history: Any = as_history(source)
    groups = getattr(history, "arm_groups", ())
    choices = choices_at(history.arms, groups, level)
    if level is None or not any(groups):
        return as_history(history)
    names, runs = tuple(choice.name for choice in choices), runs_at(history.runs, choices)
    if not getattr(history, "_rehearsals", None):
        return LevelView(names, tuple(runs.values()))
    table = tuple(history._rehearsals[position].rewards(choices) for position in runs)
    rewards = tuple(history._reward_names[choice.within] for choice in choices)
    return LevelView(names, tuple(runs.values()), table, rewards)


def table_of(history: History) -> RewardTable | None:
    """Return what every arm would have earned at each run, if that is known."""
    return getattr(history, "table", None)


def new_bests(runs: Sequence[Any]) -> list[bool]:
    """Tell which runs improved the best cost. A worker may improve its own, and still be behind another."""
    steps = [(run.objective_before, run.objective) for run in runs]
    falls = next((after < before for before, after in steps if before not in (None, after)), None)
    best, found = None, []
    for before, after in steps:
        found.append(after not in (before, best) and (best is None or falls in (None, after < best)))
        best = after if found[-1] else best
    return found


def is_history(candidate: object) -> bool:
    return hasattr(candidate, "arms") and hasattr(candidate, "runs")


def as_history(source: Source) -> History:
    if isinstance(source, str | os.PathLike):
        return _load(source)
    if not is_history(source):
        kinds = "a Result, a Measurement, a Simulation or the path of a trace"
        raise TypeError(f"expected {kinds}, not {type(source).__name__}")
    return source


def pulls_of(history: History) -> list[Played]:
    """Return the runs, without those that a limit cut short."""
    return [run for run in history.runs if not getattr(run, "cut_short", False)]


def arms_and_rewards(history: History) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return the arm and the reward of each pull."""
    pulls = pulls_of(history)
    return (
        np.array([run.arm for run in pulls], dtype=np.intp),
        np.array([run.reward for run in pulls], dtype=np.float64),
    )


def _load(path: str | os.PathLike[str]) -> Trace:
    lines = read_lines(path)
    names: dict[int, str] = {}
    groups: dict[int, Groups] = {}
    previous = -1
    for number, run, name, own in lines:
        if fault := _fault(run, previous):
            raise InputError(f"{os.fspath(path)}:{number}: {fault}")
        if groups.setdefault(run.arm, own) != own:
            raise InputError(f"{os.fspath(path)}:{number}: an earlier line gives arm {run.arm} other groups")
        if run.arm not in names:
            names[run.arm] = str(name or f"arm {run.arm}")
        previous = run.number
    runs = tuple(line.run for line in lines)
    arms = range(max(names, default=-1) + 1)
    arm_groups = tuple(map(groups.get, arms)) if any(groups.values()) else ()
    return Trace(tuple(names.get(arm, f"arm {arm}") for arm in arms), runs, arm_groups)


def _fault(run: Run, previous: int) -> str | None:
    if run.number <= previous:
        return f"run {run.number} follows run {previous}: a trace must hold one solve, in order"
    if not 0 <= run.arm < _MOST_ARMS:
        return f"the field 'arm' must be from 0 to {_MOST_ARMS - 1}, not {run.arm}"
    for name in ("objective", "bound"):
        cost = getattr(run, name)
        terms = cost if name == "objective" and isinstance(cost, tuple) and cost else (cost,)
        if cost is not None and any(type(term) is not int for term in terms):
            return f"the field {name!r} must be an integer or null, not {cost!r}"
    return None
