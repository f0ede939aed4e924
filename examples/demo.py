"""MAB-CHS beside MAB-VH on one random problem, with a plot of each bandit's choices and regret.

`make demo` runs this. The plot goes to the path that is given, or else to demo.png.
"""

import sys
from dataclasses import replace

from matplotlib.figure import Figure

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.experiments import model_rb, plot_choices, plot_regret
from mabsolve.policies import UCB1

path = sys.argv[1] if len(sys.argv) > 1 else "demo.png"
problem = model_rb(35, seed=1)
strategies = {
    "MAB-CHS": resolve("mab-chs"),
    "MAB-VH": resolve("mab-vh"),
    "MAB-VH, exploring less": replace(resolve("mab-vh"), policy=UCB1(c=0.1)),
}
print(f"A random problem of {len(problem.variables)} variables and {len(problem.constraints)} constraints.")
print("At each restart, a bandit picks the heuristic (the arm) for the next run.")

figure = Figure(figsize=(15, 6.5), layout="constrained")
axes = figure.subplots(2, 3)
for (name, strategy), (above, below) in zip(strategies.items(), axes.T, strict=True):
    result = mabsolve.solve(problem, strategy)
    print(f"\n{name}: {result.status} after {len(result.runs)} runs, in {result.seconds:.1f} s")
    print("  runs  mean reward  arm")
    for arm in result.arm_summary():
        print(f"  {arm.pulls:4}  {arm.mean_reward:11.3f}  {arm.name}")
    plot_choices(result, ax=above).set_title(f"{name} (UCB1, c = {strategy.policy.c:.2g})", loc="left")
    plot_regret(result, ax=below)

axes[1, 2].set_ylim(axes[1, 1].get_ylim())  # These two have the same reward, so their regrets compare.
figure.savefig(path, dpi=110)
print("\nThe rewards are close, so with the papers' settings the bandit plays all arms about equally.")
print("When it explores less, it settles on the arm of highest reward.")
print(f"The arm of each run, and the regret, are plotted in {path}")
