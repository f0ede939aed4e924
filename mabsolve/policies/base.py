"""What a policy is, and how a solve starts one."""

import copy
import json
import operator
import warnings
from abc import ABC, abstractmethod
from random import Random
from typing import Any, Protocol

from mabsolve._support.validation import is_built_in, require_integer, require_overrides_run, require_part
from mabsolve.policies.situation import Situation

_METHODS = (
    "choose",
    "update",
    "observe_situation",
    "observe_awake",
    "observe_worker",
    "observe_run",
    "get_policy_state",
    "set_policy_state",
)


class RunningPolicy(Protocol):
    """A policy during one solve. It may also have any of these methods:

    - `observe_situation(situation)` gets a `Situation` before each run, and so before `choose`;
    - `observe_awake(awake)` gets a truth value for each arm, whenever those change. If it chooses an arm that
      sleeps, the next one that is awake plays in its place, and the reward goes to the arm that it chose;
    - `observe_worker(worker, workers)` gets, in a solve with several, its worker's number and those of all.
      Only the outermost policy does. Each worker has its own policies, which hear of the others' runs too;
    - `observe_run(arm, run)` gets the `Run` after each `update`;
    - `get_policy_state()` returns what it has learnt as JSON data, which `set_policy_state(state)` takes.
    """

    def choose(self) -> int:
        """Return the arm of the next run."""

    def update(self, arm: int, reward: float) -> None:
        """Take the reward of a run. Training runs, which `choose` did not pick, come here too."""


class Policy(ABC):
    """The settings of a rule that picks an arm for each run.

    A solve calls `start` on a private copy, so one class may hold both settings and state:

        class WinStay(Policy):
            def start(self, arms, rng):
                self.arms, self.arm, self.last = arms, 0, 0.0

            def choose(self):
                return self.arm

            def update(self, arm, reward):
                self.arm = arm if reward >= self.last else (arm + 1) % self.arms
                self.last = reward
    """

    @abstractmethod
    def start(self, arms: int, rng: Random) -> RunningPolicy | None:
        """Return the object that has `choose` and `update`, or nothing if that is `self`."""

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({settings})"


def require_policy(policy: Any) -> None:
    """Raise for what can be seen to be wrong with a policy before it is started."""
    require_part("policy", policy, "start", "UCB1()")
    if is_built_in(policy.start):
        _require_overrides_run(policy)


def _require_overrides_run(policy: Any, *running: object) -> None:
    is_indexed = any(is_built_in(base) and "index" in vars(base) for base in type(policy).__mro__)
    require_overrides_run(
        policy,
        _METHODS if is_indexed else (*_METHODS, "index"),
        "Write start(), choose() and update() in a subclass of Policy, or index() in one of IndexPolicy",
        *running,
    )


def start_policy(policy: Any, arms: int, rng: Random) -> "_Checked":
    """Start a copy of `policy`, which need not derive from Policy. Each arm it chooses is checked."""
    require_policy(policy)
    require_integer("arms", arms)
    private = copy.deepcopy(policy)
    running = private.start(arms, rng)
    if running is not None and running is not private:
        _require_overrides_run(private, running)
    return _Checked(private if running is None else running, type(policy).__name__, arms)


def _plain(value: Any) -> Any:
    """Let NumPy's arrays and numbers through."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"it holds a {type(value).__name__}")
    return value.tolist()


class _Checked:
    def __init__(self, running: RunningPolicy, name: str, arms: int) -> None:
        for method in ("choose", "update"):
            if not callable(getattr(running, method, None)):
                raise TypeError(f"policy {name} has no method {method}() once started")
        self.running, self.name, self.arms = running, name, arms
        self.wants_situation = hasattr(running, "observe_situation")

    def choose(self) -> int:
        choice = self.running.choose()
        try:
            arm = operator.index(choice)
        except TypeError:
            raise TypeError(f"policy {self.name} chose {choice!r}, which is not an arm's index") from None
        if not 0 <= arm < self.arms:
            raise ValueError(f"policy {self.name} chose arm {arm}, but the arms are 0 to {self.arms - 1}")
        return arm

    def update(self, arm: int, reward: float) -> None:
        self.running.update(arm, reward)

    def observe_situation(self, situation: Situation) -> None:
        self.running.observe_situation(situation)  # type: ignore[attr-defined]

    def save(self) -> Any:
        """Return a copy of what it has learnt, or None."""
        if not (save := getattr(self.running, "get_policy_state", None)):
            return None
        state = save()
        try:
            return json.loads(json.dumps(state, allow_nan=False, default=_plain))
        except (TypeError, ValueError) as error:
            warnings.warn(f"{self.name}.get_policy_state() returned no JSON data: {error}", stacklevel=2)
            return None

    def load(self, state: Any) -> None:
        if not (load := getattr(self.running, "set_policy_state", None)):
            raise TypeError(
                f"policy {self.name} has no method set_policy_state(), so it cannot take a policy_state"
            )
        load(copy.deepcopy(state))

    def observe_run(self, arm: int, run: Any) -> None:
        if observe := getattr(self.running, "observe_run", None):
            observe(arm, run)

    def observe_awake(self, awake: tuple[bool, ...]) -> None:
        if observe := getattr(self.running, "observe_awake", None):
            observe(awake)

    def observe_worker(self, worker: int, workers: list[int]) -> None:
        if observe := getattr(self.running, "observe_worker", None):
            observe(worker, tuple(workers))

    def sequence_restarted(self) -> None:
        """Tell a policy that follows the restart sequence that the next run is its first again."""
        if notify := getattr(self.running, "_sequence_restarted", None):
            notify()
