"""From whatever names a strategy to its settings."""

from mabsolve.bandit.settings import Arm, Bandit
from mabsolve.bandit.strategies import STRATEGIES

DEFAULT = "auto"


def resolve(strategy: object = None) -> Bandit:
    """Return the settings of a name, a heuristic, an arm or a Bandit. None is the default strategy."""
    if isinstance(strategy, Bandit):
        return strategy
    if strategy is None or isinstance(strategy, str):
        name = DEFAULT if strategy is None else strategy
        if name not in STRATEGIES:
            from difflib import get_close_matches

            hint = "".join(
                f" (did you mean {close!r}?)" for close in get_close_matches(name.lower(), STRATEGIES, 1)
            )
            raise ValueError(f"unknown strategy {name!r}{hint}; `mabsolve strategies` lists them")
        return STRATEGIES[name].build()
    if not isinstance(strategy, Arm) and not hasattr(strategy, "start"):
        raise TypeError(f"strategy must be a name, a heuristic or a Bandit, not {strategy!r}")
    return Bandit([strategy])
