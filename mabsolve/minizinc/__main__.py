import os
import sys
from typing import NoReturn

from mabsolve.minizinc.program import main


def run() -> NoReturn:
    code = main()
    sys.stdout.flush()
    # MiniZinc kills a solver that lingers, and freeing a large problem takes a while.
    os._exit(code)


if __name__ == "__main__":
    run()
