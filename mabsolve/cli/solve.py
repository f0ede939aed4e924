"""`mabsolve solve`: solve one instance."""

import argparse
import os
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from mabsolve.cli.numbers import amount_of_work, at_least
from mabsolve.command import strategy_of, tuned_for_one_solve
from mabsolve.command.limits import Interrupted, Limits

if TYPE_CHECKING:
    from mabsolve.records.result import Run


def add_search_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="plain or compressed; - for standard input")
    add("-s", "--strategy", metavar="NAME", help="one of `mabsolve strategies`, or FILE.py:OBJECT")
    add("--time-limit", type=at_least(0, float), metavar="S", help="wall seconds, reading included")
    add("--conflict-limit", type=at_least(0, int), metavar="N")
    add("--work-limit", type=amount_of_work, metavar="W", help="about 1e9 for a second, but reproducible")
    add("--seed", type=at_least(0, int), default=0, metavar="N")
    add("--colours", "--colors", type=int, metavar="K", help="the number of colours of a DIMACS graph")


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="solve an XCSP3, FlatZinc or DIMACS instance",
        description="Solve an instance, and print the lines of the XCSP3 competition.",
        epilog="Exits with 0 for any answer and for `s UNKNOWN`, and with 2 for bad or unsupported input.",
    )
    add_search_options(parser)
    add = parser.add_argument
    add("--gap", type=at_least(0, float), default=0.0, metavar="G", help="stop at this relative gap")
    add("--workers", type=at_least(1, int), default=1, metavar="N", help="search in N processes")
    add("--hint", metavar="FILE", help="a full or partial solution to start from")
    add("--all", action="store_true", help="print every solution; with an objective, every better one")
    add("--solutions", type=at_least(1, int), metavar="N", help="like --all, but stop after N")
    add("--trace", metavar="FILE", help="write a line of JSON for each run")
    add("--json", action="store_true", help="print one JSON object instead")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with tuned_for_one_solve(), Limits(args.time_limit) as limits, ExitStack() as resources:
        _solve(args, limits, resources)
    return 0


def _solve(args: argparse.Namespace, limits: Limits, resources: ExitStack) -> None:
    from mabsolve.bandit.files import file_of, is_reference
    from mabsolve.bandit.resolution import DEFAULT
    from mabsolve.cli.output import CompetitionOutput, JsonOutput
    from mabsolve.cli.progress import Progress
    from mabsolve.formats import read
    from mabsolve.formats.dimacs import first_loop
    from mabsolve.model import InputError, UnsupportedError
    from mabsolve.search.parallel import MOST_WORKERS
    from mabsolve.search.starting import solver_for

    if args.file == args.hint == "-":
        raise InputError("<stdin>: only one of the instance and the hint can come from standard input")
    if args.workers > MOST_WORKERS:
        raise InputError(f"--workers: must be at most {MOST_WORKERS}, not {args.workers}")
    in_file = is_reference(args.strategy or "")
    strategy = None if in_file else strategy_of(args.strategy)
    enumerating = args.all or args.solutions is not None
    output = (JsonOutput if args.json else CompetitionOutput)(
        args.strategy or DEFAULT, args.seed, enumerating
    )

    @resources.push
    def say_if_unsupported(kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, UnsupportedError):
            output.unsupported()

    try:
        with limits.abrupt():
            # A file's code may take any time, so the limit and the signals hold for it too.
            strategy = strategy or strategy_of(args.strategy)
            problem = read(args.file, colours=args.colours)
            hint = None
            if args.hint is not None:
                from mabsolve.cli.hints import read_hint

                hint = read_hint(problem, args.hint)
            loop = None if args.colours is None else first_loop(problem)
    except Interrupted:
        return output.unread()

    def should_stop() -> bool:
        progress.refresh()
        return limits.requested or solver.ledger.found == args.solutions

    def write_run(run: "Run") -> None:
        from mabsolve.records.traces import trace_line

        print(trace_line(run, solver.arm_names[run.arm], groups[run.arm]), file=trace)

    def write_line(line: str) -> None:
        progress.clear()
        output.comment(line)

    solver = solver_for(
        problem,
        strategy,
        args.workers,
        time_limit=limits.seconds_left(),
        conflict_limit=args.conflict_limit,
        work_limit=args.work_limit,
        seed=args.seed,
        gap=args.gap,
        hint=hint,
        enumerating=enumerating,
        stop=should_stop,
        on_run=write_run if args.trace else None,
        write=write_line,
    )
    groups = solver.strategy.arm_groups
    progress = resources.enter_context(Progress(solver))
    if args.trace:
        inputs = {
            "instance": args.file,
            "hint": args.hint or "",
            "strategy": file_of(args.strategy) if in_file else "",
        }
        for noun, path in inputs.items():
            if os.path.exists(args.trace) and os.path.exists(path) and os.path.samefile(args.trace, path):
                raise InputError(f"{args.trace}: --trace would overwrite the {noun}")
        trace = resources.enter_context(open(args.trace, "w", encoding="utf-8", buffering=1))
    output.begin(problem)
    if loop:
        output.comment(loop)
    try:
        for values in solver.search():
            progress.clear()
            output.solution(values, solver.ledger.objective)
    except MemoryError:
        output.comment("out of memory")
    progress.clear()
    output.end(solver.result(), solver.ledger.values)
