"""Which recorded arm stands for each part of a strategy that is to be replayed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from mabsolve.bandit import Arm, Bandit
from mabsolve.bandit.settings import choice_names
from mabsolve.experiments.campaigns.fingerprint import Fingerprint


class Cast(NamedTuple):
    strategy: Bandit
    arms: tuple[str, ...]
    arm_groups: tuple[tuple[str, ...], ...]
    """Those of the strategy, which are slow to work out for each solve."""
    tapes: dict[range, int]
    """For the arms of each recorded part, in order: the number of its tape."""
    shifts: dict[int, int]
    """By the first arm of each part: an arm's number in the strategy, less its number on the tape."""


def arms_of_choices(strategy: Bandit) -> list[range]:
    """Return, for each of `strategy.arms`, the numbers of the arms that it holds."""
    sizes = [len(arm.full_arms) if isinstance(arm, Bandit) else 1 for arm in strategy.arms]
    return [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]


def cast_of(strategy: Bandit, recorded: Bandit) -> Cast:
    """Raise ValueError unless the strategy is made of the recorded choices, in any order and grouping."""
    if strategy.rewriting != recorded.rewriting:
        raise ValueError(f"the arms were recorded with rewriting={recorded.rewriting}")
    free = dict(enumerate(_identity(arm, recorded) for arm in recorded.arms))
    tapes = dict(_parts(strategy, 0, free, choice_names(recorded)))
    own = arms_of_choices(recorded)
    shifts = {arms.start: arms.start - own[tape].start for arms, tape in tapes.items()}
    return Cast(strategy, strategy.arm_names, strategy.arm_groups, tapes, shifts)


def _parts(
    strategy: Bandit, first: int, free: dict[int, str], names: list[str]
) -> Iterator[tuple[range, int]]:
    for arm, name, own in zip(strategy.arms, choice_names(strategy), arms_of_choices(strategy), strict=True):
        identity = _identity(arm, strategy)
        if (tape := next((tape for tape in free if free[tape] == identity), None)) is not None:
            del free[tape]
            yield range(first + own.start, first + own.stop), tape
        elif isinstance(arm, Bandit):
            try:
                yield from _parts(arm, first + own.start, free, names)
            except ValueError:
                if name in names:
                    raise ValueError(
                        f"the group {name!r} is not as it was recorded. To vary it, record it by itself"
                    ) from None
                raise
        else:
            raise ValueError(
                f"the arm {name!r} was not recorded with these settings and restarts, or is used twice."
                f" The recording has {', '.join(names)}"
            )


def _identity(arm: object, owner: Bandit) -> str:
    """Hash all that decides an arm's runs. A group holds it all, and an arm takes some from its Bandit."""
    if isinstance(arm, Bandit):
        return Fingerprint(arm).hash
    full = arm if isinstance(arm, Arm) else Arm(arm)
    settings = replace(full, name=None, search=full.search or owner.search)
    return Fingerprint((settings, owner.restarts, owner.reset_every)).hash
