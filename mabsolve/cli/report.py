"""`mabsolve report`: analyse or export a campaign's store."""

import argparse
import sys
from typing import Any

from mabsolve.cli.compare import WRONG_ANSWER
from mabsolve.cli.numbers import amount_of_work


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "report",
        help="summarise a campaign, as text, HTML or CSV",
        description="Print the standings in a store, and write its report or its jobs if asked.",
        epilog=f"Exits {WRONG_ANSWER} if an answer is wrong.",
    )
    add = parser.add_argument
    add("store", metavar="STORE", help="the file that `mabsolve compare` wrote")
    add("-o", "--output", metavar="FILE", help="write the report, one self-contained HTML page")
    add("--csv", metavar="FILE", help="write a row for each job")
    add("-s", "--strategy", action="append", metavar="NAME", help="only this strategy; repeatable")
    add("--time-limit", type=float, metavar="S", help="only the jobs that had this time limit")
    add("--memory-limit", type=int, metavar="MB", help="only the jobs that had this memory limit (0: none)")
    add("--conflict-limit", type=int, metavar="N", help="only the jobs that had this limit (0: none)")
    add("--work-limit", type=amount_of_work, metavar="W", help="only the jobs that had this limit (0: none)")
    add(
        "--unit",
        choices=["seconds", "work", "conflicts"],
        help="score in this (default: that of the limit which ended most jobs)",
    )
    add("--format", choices=["text", "markdown", "latex"], default="text", help="of the printed standings")
    add("--trust-unchecked", action="store_true", help="score claims that came without a solution to check")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mabsolve.experiments.analysis.comparison import scored_of
    from mabsolve.experiments.analysis.export import as_csv
    from mabsolve.experiments.analysis.loading import load_comparisons
    from mabsolve.experiments.analysis.standings import standings_as
    from mabsolve.experiments.storage.output import write_text
    from mabsolve.model import InputError

    comparisons = load_comparisons(
        args.store,
        args.strategy,
        args.time_limit,
        args.memory_limit,
        args.trust_unchecked,
        args.conflict_limit,
        args.work_limit,
    )
    if args.unit:
        try:
            comparisons = [comparison.scored_in(args.unit) for comparison in comparisons]
        except ValueError as error:
            raise InputError(f"--unit: {error}") from None
    if args.output:
        from mabsolve.experiments.analysis.report import as_html

        write_text(args.output, as_html(comparisons))
    if args.csv:
        write_text(args.csv, as_csv(comparisons))
    print(*(standings_as(args.format, scored_of(one)) for one in comparisons), sep="\n\n", flush=True)
    if wrong := {str(found) for comparison in comparisons for found in comparison.contradictions}:
        print(f"WRONG ANSWERS: contradictions found: {len(wrong)}", file=sys.stderr)
        return WRONG_ANSWER
    return 0
