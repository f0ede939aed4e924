from random import Random
from types import SimpleNamespace

from mabsolve.policies.base import start_policy


def after(policy, arms, history, seed=0):
    """Start a policy and tell it of some (arm, reward) runs."""
    running = start_policy(policy, arms, Random(seed))
    for arm, reward in history:
        running.update(arm, reward)
    return running


def choices(running, rewards, runs):
    """Play arms that always earn the same."""
    played = []
    for _ in range(runs):
        played.append(running.choose())
        running.update(played[-1], rewards[played[-1]])
    return played


def shares(running, arms, draws=6000):
    drawn = [running.choose() for _ in range(draws)]
    return [drawn.count(arm) / draws for arm in range(arms)]


def shares_of_work(running, rewards, costs, runs=4000, *, nodes=None, worker=0):
    """Play arms that always earn and cost the same."""
    spent = [0] * len(costs)
    for _ in range(runs):
        arm = running.choose()
        running.update(arm, rewards[arm])
        running.observe_run(
            arm, SimpleNamespace(work=costs[arm], nodes=nodes[arm] if nodes else 1, worker=worker)
        )
        spent[arm] += costs[arm]
    return [work / sum(spent) for work in spent]
