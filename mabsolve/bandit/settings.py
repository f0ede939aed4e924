"""The settings of one strategy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from typing import Any, Protocol

from mabsolve._support.immutable import immutable, immutable_with_own_repr
from mabsolve._support.named import Named, require_name
from mabsolve._support.validation import require_integer, require_part
from mabsolve.bandit.rewards import Reward, UnassignedRatio, require_reward
from mabsolve.engines import Backtracking, Geometric
from mabsolve.engines.contract import Engine
from mabsolve.heuristics import SmallestValue
from mabsolve.heuristics.machinery.settings import require_no_idle_override, require_switches
from mabsolve.policies import UCB1
from mabsolve.policies.base import require_policy
from mabsolve.policies.given_shares import for_arms
from mabsolve.training import TrainingRun


class Restarts(Protocol):
    """May also have `count`: "backtracks", the default, "decisions", "nodes" or "work"."""

    def cutoffs(self) -> Iterable[int]: ...


class Training(Protocol):
    def schedule(self, arms: int) -> Iterable[TrainingRun]: ...


def _require_engine(name: str, engine: object, example: str) -> None:
    require_part(name, engine, "start", example)
    if not isinstance(engine, Engine):
        raise TypeError(f"{name} must be an engine, such as {example}, not {engine!r}")


@immutable_with_own_repr
class Arm:
    """One choice of a bandit: the variable ordering `heuristic`, and the value ordering `values`.

    With `solution_saving`, an optimisation first tries the value that a variable has in the best solution.
    `search` is the engine that makes its runs, such as Learning(); None leaves that to the Bandit.
    `name` stands for the arm in results, traces, plots and reports.
    """

    heuristic: Any
    values: Any = field(default_factory=SmallestValue)
    _: KW_ONLY
    solution_saving: bool = True
    search: Engine | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        require_part("an arm's heuristic", self.heuristic, "start", "CHS()")
        require_part("an arm's values", self.values, "start", "SmallestValue()")
        if self.search is not None:
            _require_engine("an arm's search", self.search, "Learning()")
        if self.name is not None:
            require_name(self.name)
        require_no_idle_override(self.heuristic)
        require_no_idle_override(self.values)

    def __repr__(self) -> str:
        saving = "" if self.solution_saving else ", solution_saving=False"
        search = "" if self.search is None else f", search={self.search!r}"
        name = "" if self.name is None else f", name={self.name!r}"
        return f"Arm({self.heuristic!r}, {self.values!r}{saving}{search}{name})"


@immutable
class Bandit:
    """A strategy. At each restart `policy` picks one of `arms`, and `reward` scores the run.

    An arm is a heuristic, an `Arm`, or a group: a Bandit, which once picked makes one run of its own choice,
    with its own restarts and search. A dict of arms gives them names.
    `search` is the engine of the arms that name none.

    The runs of `training` come first, then those of `restarts`.
    Every `reset_every` runs without a better solution, all arms forget their scores.
    Without `rewriting`, cliques of disequalities get no allDifferent and their symmetry is not broken.
    `policy_state`, from an earlier Result, is what the policy starts with.
    """

    arms: Any
    policy: Any = field(default_factory=UCB1)
    reward: Reward = field(default_factory=UnassignedRatio)
    training: Training | None = None
    restarts: Restarts = field(default_factory=Geometric)
    _: KW_ONLY
    search: Engine = field(default_factory=Backtracking)
    reset_every: int | None = None
    rewriting: bool = True
    policy_state: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.arms, str) or not isinstance(self.arms, Iterable):
            raise TypeError(f"arms must be a list of heuristics, not {self.arms!r}")
        if isinstance(self.arms, Mapping):
            object.__setattr__(self, "arms", Named.of(self.arms))
        elif not isinstance(self.arms, Named):
            object.__setattr__(self, "arms", tuple(self.arms))
        if not self.arms:
            raise ValueError("arms is empty: a Bandit needs at least one heuristic")
        for position, arm in enumerate(self.arms):
            if not isinstance(arm, Arm | Bandit):
                require_part(f"arms[{position}]", arm, "start", "CHS()")
                require_no_idle_override(arm)
        require_policy(self.policy)
        require_reward("reward", self.reward)
        if self.training is not None:
            require_part("training", self.training, "schedule", "RoundRobin()")
        require_part("restarts", self.restarts, "cutoffs", "Geometric()")
        _require_engine("search", self.search, "Backtracking()")
        if self.reset_every is not None:
            require_integer("reset_every", self.reset_every)
        require_switches(self, "rewriting")
        if any(isinstance(arm, Bandit) and arm.rewriting < self.rewriting for arm in self.arms):
            raise ValueError("all arms share one network, so rewriting=False belongs on the outermost Bandit")
        given = [name for name in self._given_names if name is not None]
        if repeated := [name for name in given if given.count(name) > 1]:
            raise ValueError(f"two arms are named {repeated[0]!r}")
        object.__setattr__(self, "policy", for_arms(self.policy, self._given_names))
        engines = self.engines
        for engine in engines:
            if engine.exclusive and engines.count(engine) < len(engines):
                raise ValueError(f"a {type(engine).__name__} must be the search of all the arms, or of none")

    @property
    def full_arms(self) -> tuple[Arm, ...]:
        """Each as an Arm, and a group as its own arms with their search. `Run.arm` indexes them."""
        arms: list[Arm] = []
        for arm in self.arms:
            if isinstance(arm, Bandit):
                pairs = zip(arm.full_arms, arm.engines, strict=True)
                arms += [replace(own, search=search) for own, search in pairs]
            else:
                arms.append(arm if isinstance(arm, Arm) else Arm(arm))
        return tuple(arms)

    @property
    def engines(self) -> tuple[Engine, ...]:
        """One for each of `full_arms`: its own `search`, or else this Bandit's."""
        return tuple([self.search if arm.search is None else arm.search for arm in self.full_arms])

    @property
    def arm_names(self) -> tuple[str, ...]:
        """One for each of `full_arms`: its name or else its repr, after those of its groups and a slash."""
        names: list[str] = []
        for arm, name in zip(self.arms, self._given_names, strict=True):
            if isinstance(arm, Bandit):
                names += [own if name is None else f"{name}/{own}" for own in arm.arm_names]
            else:
                names.append(repr(arm) if name is None else name)
        return tuple(names)

    @property
    def arm_groups(self) -> tuple[tuple[str, ...], ...]:
        """One for each of `full_arms`: the names of the groups that it is in, the outermost first."""
        groups: list[tuple[str, ...]] = []
        for arm, name in zip(self.arms, choice_names(self), strict=True):
            groups += [(name, *own) for own in arm.arm_groups] if isinstance(arm, Bandit) else [()]
        return tuple(groups)

    @property
    def _given_names(self) -> Sequence[str | None]:
        if isinstance(self.arms, Named):
            return self.arms.names
        return [arm.name if isinstance(arm, Arm) else None for arm in self.arms]


def choice_names(strategy: Bandit) -> list[str]:
    """Name each of `strategy.arms`, the choices of its policy. An unnamed group is called by its place."""
    return [
        name or (f"group {position}" if isinstance(arm, Bandit) else repr(arm))
        for position, (arm, name) in enumerate(zip(strategy.arms, strategy._given_names, strict=True))
    ]
