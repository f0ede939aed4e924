"""What the policies of a solve learnt, as JSON data, and the way back into another solve."""

from collections.abc import Iterator, Mapping
from itertools import compress
from typing import Any

from mabsolve.bandit.auto import auto
from mabsolve.bandit.players import Player
from mabsolve.bandit.portfolios import four_engines

FORMAT = 1
_POLICIES_OF_0_2 = ["AdaptiveShares", "EqualWork", "UCB1", "AdaptiveShares"]
"""Those of the default of version 0.2. Only the third, of the group `mac`, keeps anything."""


def _players(player: Player) -> Iterator[Player]:
    yield player
    for group in player.groups.values():
        yield from _players(group)


def saved_state(player: Player) -> dict[str, Any] | None:
    """List the policy and then those of the groups, depth first. Return None if none keeps anything."""
    policies = [{"name": one.policy.name, "state": one.policy.save()} for one in _players(player)]
    if all(policy["state"] is None for policy in policies):
        return None
    return {"format": FORMAT, "arms": list(player.strategy.arm_names), "policies": policies}


def load_states(player: Player) -> None:
    """Start each policy from what its strategy was given. An outer state overrules those of groups."""
    if player.strategy.policy_state is not None:
        load_state(player, player.strategy.policy_state)
    else:
        for group in player.groups.values():
            load_states(group)


def _upgraded(saved: Mapping[str, Any], player: Player) -> Mapping[str, Any]:
    """Fit a state of the default of version 0.2 to today's, whose `mac` has lost some arms."""
    old, new = saved.get("arms"), list(player.strategy.arm_names)
    if old == new or [policy.get("name") for policy in saved["policies"]] != _POLICIES_OF_0_2:
        return saved
    if old != list(four_engines().arm_names) or new != list(auto().arm_names):
        return saved
    kept = [name in new for name in old if name.startswith("mac/")]
    policies: list[dict[str, Any]] = [{"name": one.policy.name} for one in _players(player)]
    try:
        lists = saved["policies"][2]["state"].items()
        policies[2]["state"] = {name: list(compress(values, kept)) for name, values in lists}
    except (AttributeError, KeyError, TypeError):
        raise ValueError("policy_state has no numbers for the group 'mac'") from None
    return {"arms": new, "policies": policies}


def load_state(player: Player, saved: Any) -> None:
    """Raise ValueError unless it was saved from the same arms and kinds of policy."""
    if not (
        isinstance(saved, Mapping)
        and type(saved.get("format")) is int
        and isinstance(saved.get("policies"), list)
        and all(isinstance(policy, Mapping) for policy in saved["policies"])
    ):
        raise ValueError("policy_state must be the policy_state of a Result")
    if saved["format"] > FORMAT:
        raise ValueError(f"policy_state: format {saved['format']} needs a newer mabsolve")
    players, saved = list(_players(player)), _upgraded(saved, player)
    for what, old, new in (
        ("arms", saved.get("arms"), list(player.strategy.arm_names)),
        (
            "policies",
            [policy.get("name") for policy in saved["policies"]],
            [one.policy.name for one in players],
        ),
    ):
        if old != new:
            raise ValueError(f"policy_state was learnt with the {what} {old}, but the strategy has {new}")
    for one, policy in zip(players, saved["policies"], strict=True):
        if policy.get("state") is not None:
            one.policy.load(policy["state"])
