from random import Random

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
