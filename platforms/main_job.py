"""What a user does first, on an installed mabsolve: solve, use workers, compare, plot and use the command.

It has no `__main__` guard, and defines a reward of its own, since both must work where there is no fork.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
from itertools import combinations
from pathlib import Path

import mabsolve
from mabsolve import experiments
from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS, Dom, Selector
from mabsolve.model.modelling import all_different, increasing


class FewDecisions:
    def __call__(self, run):
        return 1 / (1 + run.decisions)


class LastFirst(Selector):
    def score(self, x):
        return x


def command(*words):
    program = Path(sysconfig.get_path("scripts"), "mabsolve")
    return subprocess.check_output([program, *words], text=True)


os.environ["MPLBACKEND"] = "agg"
assert Path(mabsolve.__file__).is_relative_to(sys.prefix), f"{mabsolve.__file__} is not an installed copy"
ruler = mabsolve.Problem()
marks = ruler.array("marks", 8, range(50))
ruler.add(
    marks[0] == 0, increasing(marks, strict=True), all_different(b - a for a, b in combinations(marks, 2))
)
ruler.minimize(marks[-1])
own = Bandit([CHS(), Dom()], reward=FewDecisions())

# The kernel must call a method that Python overrides.
pair = mabsolve.Problem()
cells = pair.array("cell", 2, range(5))
pair.add(cells[0] + cells[1] == 4)
assert mabsolve.solve(pair, LastFirst()).value(cells).tolist() == [4, 0]

wide = mabsolve.Problem()
x, y = wide.variable("x", range(2**40)), wide.variable("y", range(2**40))
wide.add(3 * x + 5 * y <= 2**41, y >= 2**33)
wide.maximize(x)
assert mabsolve.solve(wide).objective == (2**41 - 5 * 2**33) // 3

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    result = mabsolve.solve(ruler)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 34)
    experiments.plot_choices(result).figure.savefig(folder / "choices.png")
    mabsolve.write(ruler, folder / "ruler.xml")
    for method in "", "spawn":
        os.environ["MABSOLVE_START_METHOD"] = method
        result = mabsolve.solve(ruler, own, workers=2)
        assert (result.status, result.objective) == ("OPTIMUM FOUND", 34)
        store = folder / f"study-{method}.db"
        jobs = experiments.compare(folder / "ruler.xml", {"own": own}, store=store, progress=False).jobs
        assert [(job.outcome, job.objective) for job in jobs] == [("solved", 34)], jobs
    assert "s OPTIMUM FOUND" in command("solve", folder / "ruler.xml", "--time-limit", "60")
    command("report", store, "-o", folder / "report.html")
    os.environ["APPDATA" if os.name == "nt" else "HOME"] = scratch
    command("minizinc")
    solvers = folder / ("MiniZinc" if os.name == "nt" else ".minizinc") / "solvers"
    (folder / "one.fzn").write_text("var 7..9: x :: output_var; solve minimize x;")
    (launcher,) = solvers.glob("fzn-mabsolve*")
    assert "x = 7;" in subprocess.check_output([launcher, folder / "one.fzn"], text=True)
print(f"mabsolve {mabsolve.__version__} works on {sys.platform}, with Python {sys.version.split()[0]}")
