"""`mabsolve strategies`: list the named strategies."""

import argparse
from typing import Any


def add_parser(subparsers: Any) -> None:
    subparsers.add_parser("strategies", help="list the named strategies").set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mabsolve.bandit.resolution import DEFAULT
    from mabsolve.bandit.strategies import STRATEGIES

    width = max(map(len, STRATEGIES))
    for name, entry in STRATEGIES.items():
        print(f"{name:<{width}}  {entry.description}{' (the default)' if name == DEFAULT else ''}")
    return 0
