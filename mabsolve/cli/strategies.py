"""`mabsolve strategies`: list the named strategies."""

import argparse
from typing import Any


def add_parser(subparsers: Any) -> None:
    subparsers.add_parser("strategies", help="list the named strategies").set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mabsolve.bandit.strategies import GROUPS

    width = max(len(name) for group in GROUPS.values() for name in group)
    for position, (heading, group) in enumerate(GROUPS.items()):
        print("\n" * bool(position) + f"{heading}:")
        for name, entry in group.items():
            print(f"  {name:<{width}}  {entry.description}")
    return 0
