"""Draw bandit.png, the figure of plots.md, beside this file."""

from pathlib import Path

from matplotlib.figure import Figure

from mabsolve import experiments as ex
from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS, CaCd, DomDdeg, Lexico
from mabsolve.policies import UCB1, Rotation, Thompson
from mabsolve.search import Constant
from mabsolve.training import RoundRobin

arms = {"CHS": CHS(), "wdeg ca.cd": CaCd(), "dom/ddeg": DomDdeg(), "lexico": Lexico()}
training = RoundRobin(rounds=4, cutoff=50)
strategy = Bandit(arms, UCB1(c=0.1), training=training, restarts=Constant(50))
measured = ex.measure(ex.model_rb(35, seed=2), strategy, conflict_limit=5_000)
policies = {"UCB1, c = 1": UCB1(c=1), "Thompson": Thompson(), "rotation": Rotation()}
replays = {
    f"{name} (replay)": [ex.simulate(policy, measured, training=training, seed=seed) for seed in range(20)]
    for name, policy in policies.items()
}

figure = Figure(figsize=(11, 3.2), layout="constrained")
left, right = figure.subplots(1, 2)
ex.plot_choices(measured, ax=left)
ex.plot_regret({"UCB1, c = 0.1 (the solve)": measured, **replays}, ax=right)
figure.savefig(Path(__file__).with_name("bandit.png"), dpi=130)
