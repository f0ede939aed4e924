import subprocess
import sys

PROGRAM = """
import os, sys
import mabsolve
from mabsolve.experiments import measure
from mabsolve.heuristics import Selector
from tests.conformance.suite import CASES
from tests.search.problems import project, queens, tour

class Watch:
    def find_spec(self, name, *_):
        if os.getpid() != parent:
            os.write(1, name.encode() + b"\\n")

class Faulty(Selector):
    def score(self, x):
        return x / 0

parent = os.getpid()
sys.meta_path.insert(0, Watch())
for problem in (project(14), tour(25)):
    mabsolve.solve(problem, "lp", workers=2, conflict_limit=2000)
    mabsolve.solve(problem, "four-equal-work", workers=2, conflict_limit=20_000)
    measure(problem, conflict_limit=300)
mabsolve.solve(queens(9), "btd-chs", workers=2)
for case in CASES[::4]:
    mabsolve.solve(mabsolve.read(case.path), workers=2)
try:
    mabsolve.solve(queens(9), Faulty(), workers=2)
except ZeroDivisionError:
    print("done")
"""


def test_a_forked_process_imports_nothing():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.stdout.split() == ["done"], done.stderr
