"""What the `mabsolve` command and the program that MiniZinc runs have in common."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import mabsolve
from mabsolve._support.garbage import no_garbage_collection

if TYPE_CHECKING:
    from mabsolve.bandit import Bandit

BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see `{self.prog} --help`)\n")


def execute(args: argparse.Namespace) -> int:
    """Call `args.run`, and turn a warning, or an error that a user can cause, into one line."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        # A user's name may have a letter that the stream's encoding lacks, as in a pipe on Windows.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning  # type: ignore[assignment]
            code: int = args.run(args)
        return code
    except BrokenPipeError:
        # The reader has what it wanted. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        message = "out of memory"
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except mabsolve.InputError as error:
        message = str(error)
    print("mabsolve:", *message.splitlines(), file=sys.stderr)
    return BAD_INPUT


def strategy_of(option: str | None) -> "Bandit":
    from mabsolve.bandit.files import is_reference, load_strategy
    from mabsolve.bandit.resolution import resolve
    from mabsolve.model import InputError

    if option is not None and is_reference(option):
        return load_strategy(option)
    try:
        return resolve(option)
    except ValueError as error:
        raise InputError(f"--strategy: {error}") from None


@contextmanager
def tuned_for_one_solve() -> Iterator[None]:
    """Spare a process that makes one solve the costs that only a longer program would gain from."""
    # Nothing here multiplies matrices, and starting the threads of BLAS is a fair part of a short solve.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A solve makes no garbage cycles, so collections would walk every object for nothing, at exit too.
    atexit.register(gc.freeze)
    with no_garbage_collection():
        yield


def _show_warning(message: object, *_: object) -> None:
    print(f"mabsolve: warning: {message}", file=sys.stderr)
