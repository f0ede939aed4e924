"""The program that MiniZinc runs on a FlatZinc file."""

import argparse
from collections.abc import Sequence
from time import monotonic

from mabsolve.command import Parser, execute, strategy_of, tuned_for_one_solve
from mabsolve.command.limits import Interrupted, Limits


def _natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 20):
        raise argparse.ArgumentTypeError(f"must be an integer from 0 to 2^64, not {text!r}")
    return int(text)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="python -m mabsolve.minizinc", description=__doc__)
    add = parser.add_argument
    add("file", metavar="FILE")
    add("-a", dest="all", action="store_true", help="print every solution, or every better one")
    add("-i", dest="intermediate", action="store_true", help="print every better solution")
    add("-n", dest="count", type=_natural, metavar="N", help="stop after N solutions; 0 is -a")
    add("-f", dest="free", action="store_true", help="make the search annotation one arm among others")
    add("-p", dest="workers", type=_natural, default=1, metavar="N", help="search in N processes")
    add("-r", dest="seed", type=int, default=0, metavar="SEED")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-t", dest="milliseconds", type=_natural, default=0, metavar="MS", help="wall time; 0 is no limit")
    add("--strategy", metavar="NAME", help="one of `mabsolve strategies`, or FILE.py:OBJECT")
    parser.set_defaults(run=_run)
    return execute(parser.parse_args(argv))


def _run(args: argparse.Namespace) -> int:
    with tuned_for_one_solve(), Limits(args.milliseconds / 1000 or None) as limits:
        _solve(args, limits)
    return 0


def _solve(args: argparse.Namespace, limits: Limits) -> None:
    from mabsolve.formats.flatzinc import output
    from mabsolve.formats.source import load_text, source_name
    from mabsolve.minizinc.exploration import Exploration

    try:
        with limits.abrupt():
            chosen = strategy_of(args.strategy) if args.strategy else None
            exploration = Exploration(
                "".join(load_text(args.file)), source_name(args.file), limits, args.workers
            )
    except Interrupted:
        return print(output.UNKNOWN, flush=True)
    began, optimising = monotonic(), exploration.problem.objective is not None
    several = args.all or args.count not in (None, 1)
    prints_each = not optimising or several or args.intermediate
    wanted = args.count or (None if several or optimising else 1)
    found, best = 0, ""
    try:
        for best in exploration.solutions(chosen, args.free, args.seed % 2**64, several):
            found += 1
            if prints_each:
                print(best, flush=True)
            if found == wanted:
                break
    except MemoryError:
        print("% out of memory")
    lines = [] if prints_each or not found else [best]
    if exploration.complete:
        lines.append(output.COMPLETE if found else output.UNSATISFIABLE)
    elif not found:
        lines.append(output.UNKNOWN)
    if exploration.needs_bounds:
        lines.append("% nothing is proven, since some variable has no bounds")
    if args.statistics:
        times = {"initTime": round(began - limits.started, 3), "solveTime": round(monotonic() - began, 3)}
        figures = {"nSolutions": found, **exploration.statistics(), **times}
        lines += [*(f"%%%mzn-stat: {name}={value}" for name, value in figures.items()), "%%%mzn-stat-end"]
    print(*lines, sep="\n", end="\n" * bool(lines), flush=True)
