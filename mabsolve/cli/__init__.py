"""The `mabsolve` command. Each subcommand is a module that imports what it needs only when it runs."""

from collections.abc import Sequence

import mabsolve
from mabsolve.cli import check, compare, explain, minizinc, report, solve, strategies
from mabsolve.command import Parser, execute


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="mabsolve", description=mabsolve.__doc__)
    parser.add_argument("--version", action="version", version=f"mabsolve {mabsolve.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (solve, strategies, check, explain, compare, report, minizinc):
        command.add_parser(subparsers)
    return execute(parser.parse_args(argv))
