"""`mabsolve compare`: run a campaign."""

import argparse
import signal
import sys
import warnings
from typing import Any

from mabsolve.cli.numbers import amount_of_work

WRONG_ANSWER, JOBS_LOST, INTERRUPTED = 1, 3, 130


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compare",
        help="run strategies and other solvers on many instances",
        description="Run each strategy on each instance with each seed. Jobs in the store are skipped.",
        epilog=f"Exits {WRONG_ANSWER} if an answer is wrong, and {JOBS_LOST} if jobs were lost.",
    )
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="an instance, or a folder to search for them")
    add(
        "-s",
        "--strategy",
        action="append",
        required=True,
        metavar="NAME",
        help="a strategy; FILE.py:OBJECT, for one or a dict of them; or a solver as 'NAME=COMMAND {file}', "
        "also with {seed} and {limit}; repeatable",
    )
    add("--store", required=True, metavar="FILE", help="the SQLite file that keeps the jobs")
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help="seconds for each job (default: 60, and 30 more for each 1e9 of the work limit)",
    )
    add("--memory-limit", type=int, metavar="MB", help="resident memory for each job (default: no limit)")
    add("--conflict-limit", type=int, metavar="N", help="conflicts for each job (default: no limit)")
    add("--work-limit", type=amount_of_work, metavar="W", help="work for each job (default: no limit)")
    add("--seeds", type=int, default=1, metavar="N", help="use the seeds 0 to N-1 (default: 1)")
    add(
        "--workers",
        type=int,
        default=1,
        metavar="N",
        help="processes for each job of a strategy (default: 1)",
    )
    add("--jobs", type=int, metavar="N", help="jobs at once (default: 1, or all that the cluster takes)")
    add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask scheduler's workers")
    add("--retry-failed", action="store_true", help="run again the jobs that failed, other than by timeout")
    add("--trust-unchecked", action="store_true", help="score claims that came without a solution to check")
    add("--quiet", action="store_true", help="show no progress")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mabsolve.experiments.campaigns.campaign import ContradictionWarning, compare
    from mabsolve.experiments.storage.records import Outcome
    from mabsolve.model import InputError

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings(action="ignore", category=ContradictionWarning):
            comparison = compare(
                args.paths,
                args.strategy,
                time_limit=args.time_limit,
                memory_limit=args.memory_limit,
                conflict_limit=args.conflict_limit,
                work_limit=args.work_limit,
                seeds=args.seeds,
                workers=args.workers,
                jobs=args.jobs,
                store=args.store,
                scheduler=args.scheduler,
                retry_failed=args.retry_failed,
                trust_unchecked=args.trust_unchecked,
                progress=not args.quiet,
            )
    except KeyboardInterrupt:
        print("Stopped. Finished jobs are in the store, and the same command goes on.", file=sys.stderr)
        return INTERRUPTED
    except ValueError as error:
        raise InputError(str(error)) from error
    finally:
        signal.signal(signal.SIGTERM, previous)
    print(comparison, flush=True)
    if comparison.contradictions:
        print(f"WRONG ANSWERS: contradictions found: {len(comparison.contradictions)}", file=sys.stderr)
        return WRONG_ANSWER
    return JOBS_LOST if any(job.outcome is Outcome.LOST for job in comparison.jobs) else 0
