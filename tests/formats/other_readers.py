"""Prints how far PyCSP3 and CPMpy get with each file that standard input names, as one JSON object.

PyCSP3 changes built-in types when it is imported, so this runs in a process of its own.
"""

import json
import os
import sys
from contextlib import redirect_stdout, suppress


def reading_of(path):
    """Return the steps that succeed, and for an objective the optimum of CPMpy's model."""
    from cpmpy.tools.xcsp3 import load_xcsp3
    from pycsp3.parser.callbacks import Callbacks
    from pycsp3.parser.xparser import CallbackerXCSP3, ParserXCSP3

    steps = {}
    with suppress(Exception, SystemExit):
        parser = ParserXCSP3(path)
        steps["parsed"] = True
        CallbackerXCSP3(parser, Callbacks()).load_instance()
        steps["loaded"] = True
        model = load_xcsp3(path)
        steps["modelled"] = True
        if model.has_objective():
            model.solve(solver="mabsolve")
            steps["optimum"] = model.objective_value()
    return steps


if __name__ == "__main__":
    import mabsolve.cpmpy

    mabsolve.cpmpy.register()
    with redirect_stdout(sys.stderr):
        readings = {path: reading_of(path) for path in sys.stdin.read().splitlines()}
    print(json.dumps(readings), flush=True)
    # At exit PyCSP3 would compile the script as a model.
    os._exit(0)
