"""The levels of a strategy that has groups. At each, a policy sees other arms and gets other rewards."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from mabsolve._support.validation import require_integer
from mabsolve.records.result import Result
from mabsolve.records.tables import Table

Level = int | str | None
"""A depth, where 0 is the outermost policy; the name of one group; or None for every arm."""
Groups = tuple[str, ...]
Node = int | Groups
"""An arm by its number, or a group by the names that lead to it."""
Played = TypeVar("Played", bound=Any)


class Choice(NamedTuple):
    """What a policy can pick: an arm or a group."""

    name: str
    node: Node
    within: Groups
    """The group whose policy picks it."""
    arms: list[int]


def choices_at(arms: Sequence[str], arm_groups: Sequence[Groups | None], level: Level) -> list[Choice]:
    """Without `arm_groups`, as in a store of an earlier version, no arm is in a group.

    A trace does not tell the groups of an arm that never ran, so only the level None has such an arm.
    """
    arm_groups = arm_groups or [()] * len(arms)
    inside: Groups = ()
    if isinstance(level, str):
        inside = _group_named(level, arm_groups)
        level = len(inside)
    elif level is not None:
        require_integer("level", level, 0)
    choices: dict[Node, Choice] = {}
    for arm, (name, groups) in enumerate(zip(arms, arm_groups, strict=True)):
        if groups is None and level is None:
            groups = ()
        if groups is None or groups[: len(inside)] != inside:
            continue
        if level is None or len(groups) <= level:
            choices[arm] = Choice(name.removeprefix("/".join((*inside, ""))), arm, groups, [arm])
        else:
            group = groups[: level + 1]
            choice = Choice("/".join(group[len(inside) :]), group, group[:-1], [])
            choices.setdefault(group, choice).arms.append(arm)
    return list(choices.values())


def _group_named(name: str, arm_groups: Sequence[Groups | None]) -> Groups:
    known = {
        "/".join(own[: k + 1]): own[: k + 1] for own in filter(None, arm_groups) for k in range(len(own))
    }
    if name not in known:
        raise ValueError(f"level: no group is named {name!r}; the groups are {', '.join(known) or 'none'}")
    return known[name]


def reward_of(run: Any, choice: Choice) -> float:
    """Return what the policy that made this choice got for the run."""
    return float(run.reward if isinstance(choice.node, int) else run.outer_rewards[len(choice.within)])


def runs_at(runs: Sequence[Played], choices: Sequence[Choice]) -> dict[int, Played]:
    """Return, by position, the runs of these choices, each with its choice's number and reward."""
    place = {arm: number for number, choice in enumerate(choices) for arm in choice.arms}
    return {
        position: run._replace(arm=place[run.arm], reward=reward_of(run, choices[place[run.arm]]))
        for position, run in enumerate(runs)
        if run.arm in place
    }


def summary_of(result: Result, level: Level) -> Table[dict[str, Any]]:
    choices = choices_at(result.arms, result.arm_groups, level)
    rewards: list[list[float]] = [[] for _ in choices]
    work = [0] * len(choices)
    for run in runs_at(result.runs, choices).values():
        work[run.arm] += run.work
        if not run.cut_short:
            rewards[run.arm].append(run.reward)
    return Table(
        {
            "arm": choice.name,
            "pulls": len(earned),
            "share_of_work": spent / (sum(work) or 1),
            "mean_reward": sum(earned) / len(earned) if earned else None,
        }
        for choice, earned, spent in zip(choices, rewards, work, strict=True)
    )
