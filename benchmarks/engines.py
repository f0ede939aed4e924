"""Variants of `four-engines`, for `mabsolve compare -s benchmarks/engines.py:NAME`."""

from dataclasses import replace

from mabsolve.bandit import Bandit, resolve
from mabsolve.policies import AdaptiveShares, EqualWork

_FOUR = resolve("four-engines")
_ENGINES = dict(zip(_FOUR.arms.names, _FOUR.arms, strict=True))
_SHARES = dict(zip(_ENGINES, _FOUR.policy.shares, strict=True))


def _with(*names: str) -> Bandit:
    policy = AdaptiveShares([_SHARES[name] for name in names])
    return replace(_FOUR, arms={name: _ENGINES[name] for name in names}, policy=policy)


fixed_shares = replace(_FOUR, policy=EqualWork(_FOUR.policy.shares))
only_lcg, only_mac, only_lns, only_local = map(_with, ("lcg", "mac", "lns", "local"))
without_lcg = _with("mac", "lns", "local")
without_mac = _with("lcg", "lns", "local")
without_lns = _with("lcg", "mac", "local")
without_local = _with("lcg", "mac", "lns")
