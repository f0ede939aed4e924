"""What the policies of a solve learnt, as JSON data, and the way back into another solve."""

from collections.abc import Iterator, Mapping
from typing import Any

from mabsolve.bandit.players import Player

FORMAT = 1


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
        _load(player, player.strategy.policy_state)
    else:
        for group in player.groups.values():
            load_states(group)


def _load(player: Player, saved: Any) -> None:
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
    players = list(_players(player))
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
