"""The shares of the work that a policy is given, and which arm gets each."""

import copy
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import accumulate
from typing import Any

from mabsolve._support.immutable import immutable
from mabsolve._support.named import Named
from mabsolve._support.validation import require_number, warn_caller
from mabsolve.policies.base import Policy


@immutable
class PolicyWithShares(Policy):
    """`shares` is a list in the order of the arms, or a dict by their names. An arm without one has 1."""

    shares: Any = None

    def __post_init__(self) -> None:
        name, shares = type(self).__name__, self.shares
        if shares is None:
            return
        if isinstance(shares, str | Set) or not isinstance(shares, Iterable):
            raise TypeError(f"{name}: shares must be a list of numbers, or a dict by arm, not {shares!r}")
        if not isinstance(shares, Named):
            shares = Named.of(shares) if isinstance(shares, Mapping) else tuple(shares)
        object.__setattr__(self, "shares", shares)
        for key, share in zip(getattr(shares, "names", range(len(shares))), shares, strict=True):
            require_number(f"{name}: shares[{key!r}]", share, 0, above=True)

    def _share_of_each(self, arms: int) -> list[float]:
        return [*(self.shares or ()), *[1.0] * arms][:arms]

    def _take_shares(self, shares: Any) -> None:
        """Only for a policy that is being made."""
        object.__setattr__(self, "shares", shares)


def own_shares(shares: Sequence[float], place: int, team: int) -> list[float]:
    """The shares lie end to end, and each worker has a piece of them. So most arms have one worker."""
    low, high = place / team, (place + 1) / team
    pieces = zip(shares, accumulate(shares), strict=True)
    return [team * max(min(end, high) - max(end - share, low), 0.0) for share, end in pieces]


def for_arms(policy: Any, arms: Sequence[str | None]) -> Any:
    """Return the policy with its shares in the order of the arms of these names. Warn of surplus ones."""
    if not isinstance(policy, PolicyWithShares) or not policy.shares:
        return policy
    shares = policy.shares
    if not isinstance(shares, Named) or not any(arms):
        if len(shares) > len(arms):
            _warn(
                policy,
                f"{len(shares)} shares are given for {len(arms)} arms, which take the first ones in order."
                " Name the arms, and give the shares as a dict",
            )
        return policy
    if shares.names == tuple(arms):
        return policy
    policy = copy.copy(policy)
    policy._take_shares(_matched(policy, arms))
    return policy


def _matched(policy: PolicyWithShares, arms: Sequence[str | None]) -> Named:
    """A share that names no arm goes to the arm at its position, if that has none: the arm was renamed."""
    shares = policy.shares
    labels = [arm or f"arms[{position}]" for position, arm in enumerate(arms)]
    matched = {name: share for name, share in zip(shares.names, shares, strict=True) if name in labels}
    for position, name in enumerate(shares.names):
        if name in labels:
            continue
        if position < len(labels) and labels[position] not in matched:
            matched[labels[position]] = shares[position]
            _warn(
                policy, f"no arm is named {name!r}, so its share goes to {labels[position]!r}, in its place"
            )
        else:
            _warn(policy, f"no arm is named {name!r}, so its share is left out")
    while labels and labels[-1] not in matched:
        labels.pop()
    return Named.of({label: matched.get(label, 1) for label in labels})


def _warn(policy: PolicyWithShares, message: str) -> None:
    warn_caller(f"{type(policy).__name__}: {message}")
