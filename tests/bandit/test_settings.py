import pickle

import pytest

from mabsolve import bandit, heuristics, policies, search, training
from mabsolve.bandit import STRATEGIES, Bandit
from mabsolve.heuristics import CHS
from mabsolve.policies import UCB1

PUBLIC = {
    name: getattr(module, name)
    for module in (bandit, heuristics, policies, search, training)
    for name in module.__all__
}


@pytest.mark.parametrize("name", STRATEGIES)
def test_repr_and_pickle_rebuild_a_strategy(name):
    strategy = STRATEGIES[name].build()
    assert eval(repr(strategy), PUBLIC.copy()) == strategy == pickle.loads(pickle.dumps(strategy))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"arms": []}, "arms is empty"),
        ({"arms": CHS()}, "arms must be a list"),
        ({"arms": [CHS(), "abs"]}, r"arms\[1\]"),
        ({"arms": [CHS]}, r"write CHS\(\)"),
        ({"policy": UCB1}, r"write UCB1\(\)"),
        ({"reward": 0.5}, "reward"),
        ({"training": 10}, "training"),
        ({"restarts": 100}, "restarts"),
        ({"reset_every": 0}, "reset_every"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Bandit(**{"arms": [CHS()]} | settings)
