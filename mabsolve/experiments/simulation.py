"""A policy on its own, against simulated arms or a table of rewards."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from random import Random
from typing import Any, NamedTuple

from mabsolve._support.validation import require_integer, require_number
from mabsolve.experiments.histories import RewardTable, at_level, is_history, pulls_of, table_of
from mabsolve.policies import Situation
from mabsolve.policies.awake import next_awake
from mabsolve.policies.base import start_policy
from mabsolve.records.levels import Choice, Level, Node, choices_at, reward_of, runs_at
from mabsolve.records.result import Run

DEFAULT_RUNS = 1000


class Pull(NamedTuple):
    """One simulated run. The fields mean what they do in Run."""

    number: int
    phase: str
    arm: int
    reward: float


class Rehearsal(NamedTuple):
    """What `measure` saw before one run of its solve."""

    situation: Situation
    awake: Sequence[bool]
    """By arm."""
    runs: dict[Node, Run]
    """What each arm and each group did from there."""

    def rewards(self, choices: Sequence[Choice]) -> tuple[float, ...]:
        return tuple(reward_of(self.runs[choice.node], choice) for choice in choices)

    def awake_among(self, choices: Sequence[Choice]) -> tuple[bool, ...]:
        awake = tuple(any(self.awake[arm] for arm in choice.arms) for choice in choices)
        return awake if any(awake) else (True,) * len(choices)


@dataclass(frozen=True, repr=False)
class Simulation:
    """What a policy chose and earned, and what every arm would have earned."""

    arms: tuple[str, ...]
    """A name for each arm."""
    runs: tuple[Pull, ...]
    """The arm that each run played, and its reward."""
    table: RewardTable
    """A row for each run, with the reward of each arm."""

    def __repr__(self) -> str:
        earned = sum(run.reward for run in self.runs)
        return f"<Simulation {len(self.arms)} arms, {len(self.runs)} runs, total reward {earned:.1f}>"


def _row(name: str, values: Iterable[float]) -> tuple[float, ...]:
    if not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list with a number for each arm, not {values!r}")
    row = tuple(values)
    if not row:
        raise ValueError(f"{name} must have at least one arm")
    for arm, value in enumerate(row):
        require_number(f"{name}[{arm}]", value, 0, 1)
    return tuple(map(float, row))


def _draw(means: Iterable[float], noise: float | None, rng: Random) -> tuple[float, ...]:
    if noise is None:
        return tuple(float(rng.random() < mean) for mean in means)
    return tuple(min(1.0, max(0.0, rng.gauss(mean, noise))) for mean in means)


@dataclass(frozen=True)
class StationaryArms:
    """Arms with fixed means.

    A reward is 0 or 1. With `noise` it is Gaussian with that standard deviation, clipped to [0, 1].
    """

    means: Sequence[float]
    _: KW_ONLY
    noise: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "means", _row("StationaryArms: means", self.means))
        if self.noise is not None:
            require_number("StationaryArms: noise", self.noise)

    def _table(self, runs: int, rng: Random) -> RewardTable:
        return tuple(_draw(self.means, self.noise, rng) for _ in range(runs))

    def _names(self) -> tuple[str, ...]:
        return tuple(f"arm {arm} ({mean:g})" for arm, mean in enumerate(self.means))


@dataclass(frozen=True)
class DriftingArms:
    """Arms whose means move in a straight line, from `start` at the first run to `end` at the last.

    `noise` is as for StationaryArms.
    """

    start: Sequence[float]
    end: Sequence[float]
    _: KW_ONLY
    noise: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", _row("DriftingArms: start", self.start))
        object.__setattr__(self, "end", _row("DriftingArms: end", self.end))
        if len(self.start) != len(self.end):
            raise ValueError(f"DriftingArms: start has {len(self.start)} arms, but end has {len(self.end)}")
        if self.noise is not None:
            require_number("DriftingArms: noise", self.noise)

    def _table(self, runs: int, rng: Random) -> RewardTable:
        ends = list(zip(self.start, self.end, strict=True))
        shares = (run / max(1, runs - 1) for run in range(runs))
        return tuple(_draw((a + (b - a) * share for a, b in ends), self.noise, rng) for share in shares)

    def _names(self) -> tuple[str, ...]:
        ends = enumerate(zip(self.start, self.end, strict=True))
        return tuple(f"arm {arm} ({a:g} to {b:g})" for arm, (a, b) in ends)


def _given_table(source: Any, runs: int | None) -> tuple[tuple[str, ...], RewardTable]:
    """Return the names and rows of a Measurement, a Simulation, a DataFrame or a list of rows."""
    names, rows = None, source
    if hasattr(source, "to_numpy") and hasattr(source, "columns"):
        names, rows = source.columns, source.to_numpy()
    elif table_of(source) is not None:
        names, rows = source.arms, source.table
        if is_history(source):
            rows = rows[: len(pulls_of(source))]
    if not isinstance(rows, Iterable):
        raise TypeError(
            "arms must be StationaryArms, DriftingArms, the outcome of measure() or a table of rewards, "
            f"not {type(source).__name__}"
        )
    table = tuple(_row(f"table[{number}]", row) for number, row in enumerate(rows))
    if not table:
        raise ValueError("the table of rewards has no rows")
    for number, row in enumerate(table):
        if len(row) != len(table[0]):
            raise ValueError(f"table[{number}] has {len(row)} arms, but table[0] has {len(table[0])}")
    if runs is not None and runs > len(table):
        raise ValueError(f"runs is {runs}, but the table has only {len(table)} rows")
    if names is None:
        names = (f"arm {arm}" for arm in range(len(table[0])))
    return tuple(map(str, names)), table[:runs]


def simulate(
    policy: Any, arms: Any, *, runs: int | None = None, training: Any = None, seed: int = 0, level: Level = 0
) -> Simulation:
    """Run `policy`, after a `training` phase if one is given, with no solver.

    `arms` is StationaryArms or DriftingArms (1,000 runs by default), a Measurement, or a table with a row
    of rewards for each run (all its rows by default). For one seed, all policies meet the same rewards.

    On a Measurement the policy has the choices of a `level`, as for `Result.summary`. It is then also told of
    the situation, of the arms that sleep and of each run, as in a solve. The other kinds have only rewards.
    """
    if runs is not None:
        require_integer("runs", runs)
    if isinstance(arms, StationaryArms | DriftingArms):
        names, table = arms._names(), arms._table(runs or DEFAULT_RUNS, Random(f"arms {seed}"))
    else:
        names, table = _given_table(at_level(arms, level) if is_history(arms) else arms, runs)
    choices, rehearsals = _rehearsed(arms, level)
    running = start_policy(policy, len(names), Random(f"policy {seed}"))
    schedule = iter(() if training is None else training.schedule(len(names)))
    pulls, awake = [], (True,) * len(names)
    for number, row in enumerate(table):
        if rehearsals:
            if awake != (awake := rehearsals[number].awake_among(choices)):
                running.observe_awake(awake)
            if running.wants_situation:
                running.observe_situation(rehearsals[number].situation)
        if (scheduled := next(schedule, None)) is None:
            phase, chosen = "search", running.choose()
        else:
            phase, chosen = "training", scheduled.arm
            require_integer("the arm of a training run", chosen, 0, len(names) - 1)
        arm = next_awake(chosen, awake)
        running.update(chosen, row[arm])
        if rehearsals:
            running.observe_run(chosen, rehearsals[number].runs[choices[arm].node]._replace(reward=row[arm]))
        pulls.append(Pull(number, phase, arm, row[arm]))
    return Simulation(names, tuple(pulls), table)


def _rehearsed(source: Any, level: Level) -> tuple[list[Choice], list[Rehearsal]]:
    """Return the choices of a Measurement at a level, and what was rehearsed before each of their runs."""
    if not getattr(source, "_rehearsals", None):
        return [], []
    choices = choices_at(source.arms, source.arm_groups, level)
    return choices, [source._rehearsals[position] for position in runs_at(source.runs, choices)]
