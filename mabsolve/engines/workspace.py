"""What the engines of one solve are started with."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeVar, cast

from mabsolve.engines.nogoods import Nogoods
from mabsolve.engines.objective import ObjectiveBound
from mabsolve.engines.observers import ClauseObserver
from mabsolve.heuristics import Context
from mabsolve.lowering.network import Blueprint
from mabsolve.model import Problem


class CommonState(Protocol):
    """What all the arms of one engine have in common, such as the analysis of conflicts."""

    def __init__(self, workspace: "Workspace") -> None:
        """Keep no reference to the workspace: it holds this object, so that would be a cycle."""


State = TypeVar("State", bound=CommonState)


@dataclass(eq=False, repr=False)
class Workspace:
    """A network at its root, with what every engine on it shares."""

    problem: Problem
    context: Context
    bound: ObjectiveBound
    nogoods: Nogoods | None = None
    """None on a network where only subproblems are searched."""
    blueprint: Blueprint | None = None
    """The lowered problem, to build more networks from. It is large, so only an optimisation keeps it."""
    enumerating: bool = False
    observers: Sequence[ClauseObserver] = ()
    _states: dict[type, object] = field(default_factory=dict)

    def state(self, kind: type[State]) -> State:
        """Return the one object of this class, which is made when it is first asked for."""
        if kind not in self._states:
            self._states[kind] = kind(self)
        return cast(State, self._states[kind])

    def has_state(self, kind: type[CommonState]) -> bool:
        return kind in self._states
