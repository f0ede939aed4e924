"""The messages between a team and its workers."""

from typing import Any, NamedTuple

from mabsolve.bandit import Bandit
from mabsolve.lowering.network import Blueprint
from mabsolve.records.result import Cost, Run
from mabsolve.search.options import Options


class Found(NamedTuple):
    """A solution that its worker has checked. It is sent before anything that was deduced from its cost."""

    values: list[int]
    cost: Cost | None


class Briefing(NamedTuple):
    """What every worker starts from. They share the blueprint, as their facts name variables by number."""

    blueprint: Blueprint
    strategy: Bandit
    options: Options
    started: float
    incumbent: Found | None
    n_workers: int
    draws: str
    """Seeds the global generator, from which users' classes may draw."""


class News(NamedTuple):
    """A worker's progress. Its facts and clauses hold in every solution better than the last one found."""

    runs: list[Run]
    bound: int | None
    facts: list[Any]
    clauses: list[Any]


class Ended(NamedTuple):
    complete: bool
    policy_state: dict[str, Any] | None


class Failed(NamedTuple):
    pickled_error: bytes


class Workers(NamedTuple):
    """The numbers of the workers that are still running."""

    numbers: list[int]
