"""`mabsolve explain`: say why an instance has no solution."""

import argparse
from typing import Any

from mabsolve.cli.solve import add_search_options
from mabsolve.command import strategy_of
from mabsolve.command.limits import Interrupted, Limits


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "explain",
        help="list constraints that cannot all hold",
        description="Print a minimal set of the instance's constraints that has no solution.",
        epilog="Exits with 0 if it prints such a set, 1 if it does not, and 2 for bad or unsupported input.",
    )
    add_search_options(parser)
    parser.add_argument(
        "--hard",
        action="append",
        default=[],
        metavar="NAME",
        help="never blame the constraints of this name or place, as it is printed; may be repeated",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with Limits(args.time_limit) as limits:
        from mabsolve.diagnosis.explanation import Explanation, explain
        from mabsolve.formats import read
        from mabsolve.search import Status

        try:
            with limits.abrupt():
                strategy, problem = strategy_of(args.strategy), read(args.file, colours=args.colours)
        except Interrupted:
            found = Explanation(Status.UNKNOWN, (), False)
        else:
            found = explain(
                problem,
                strategy,
                hard=args.hard,
                time_limit=limits.seconds_left(),
                conflict_limit=args.conflict_limit,
                work_limit=args.work_limit,
                seed=args.seed,
                stop=lambda: limits.requested,
            )
        print(found)
    return 0 if found.status == Status.UNSATISFIABLE else 1
