"""The competitors of a campaign: our strategies, and other solvers as commands."""

import hashlib
import os
import shlex
import shutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mabsolve._support.pickling import pickled_with_code
from mabsolve.bandit import resolve
from mabsolve.bandit.files import is_reference, load_strategies, load_strategy
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.experiments.storage.records import storable
from mabsolve.model import InputError

_PROGRAM_SUFFIXES = (".jar", ".py", ".sh")
_LONGEST_REPR_AS_NAME = 40
# In every strategy's hash. Raise it only when the same settings search otherwise: all stored jobs run again.
_SEARCH_VERSION = "0.1.0"


@dataclass(frozen=True)
class Competitor:
    name: str
    hash: str
    """Of everything that decides how it behaves."""
    settings: str
    """The same, for people to read."""
    strategy: bytes | tuple[str, ...]
    """A pickled `Bandit`, or the words of a command."""
    workers: int = 1

    def with_workers(self, workers: int) -> "Competitor":
        """Several make another competitor of a strategy. A command says for itself how many it takes."""
        if workers == 1 or self.command:
            return self
        name, settings = f"{self.name} ({workers} workers)", f"{self.settings}, with {workers} workers"
        return Competitor(name, Fingerprint((self.hash, workers)).hash, settings, self.strategy, workers)

    @property
    def command(self) -> tuple[str, ...] | None:
        return self.strategy if isinstance(self.strategy, tuple) else None


def collect_competitors(strategies: object) -> list[Competitor]:
    competitors: dict[str, Competitor] = {}
    for name, strategy in named_strategies(strategies):
        if isinstance(strategy, str) and name is not None and "{file}" in strategy:
            competitor = _external(name, strategy)
        else:
            competitor = _builtin(name, strategy)
        if competitors.setdefault(competitor.name, competitor).hash != competitor.hash:
            raise InputError(f"strategy {competitor.name!r}: two different competitors have this name")
    return list(competitors.values())


def named_strategies(strategies: object) -> list[tuple[str | None, object]]:
    """Return each strategy of a dict, a list or a file, with its name if it was given one."""
    named: list[tuple[str | None, object]]
    if isinstance(strategies, Mapping):
        named = [(str(name), strategy) for name, strategy in strategies.items()]
    elif isinstance(strategies, Iterable) and not isinstance(strategies, str):
        named = [pair for strategy in strategies for pair in _named(strategy)]
    else:
        named = list(_named(strategies))
    if not named:
        raise ValueError("strategies: there are none")
    return named


def default_name(strategy: object, digest: str) -> str:
    name = repr(strategy)
    if len(name) > _LONGEST_REPR_AS_NAME or " at 0x" in name:
        return f"{type(strategy).__name__}-{digest[:6]}"
    return name


def _named(strategy: object) -> Iterator[tuple[str | None, object]]:
    if isinstance(strategy, str) and is_reference(strategy):
        yield from load_strategies(strategy).items()
    else:
        yield _split_name(strategy)


def _split_name(strategy: object) -> tuple[str | None, object]:
    if not isinstance(strategy, str):
        return None, strategy
    # From 1: a name is never empty, and may itself begin with "=".
    if (equals := strategy.find("=", 1)) < 0:
        return strategy, strategy
    name, command = strategy[:equals].strip(), strategy[equals + 1 :]
    if "{file}" not in command:
        raise InputError(f"strategy {name!r}: its command needs {{file}} where the instance goes")
    return name, command


def _builtin(name: str | None, strategy: Any) -> Competitor:
    if isinstance(strategy, str) and is_reference(strategy):
        strategy = load_strategy(strategy)
    try:
        bandit = resolve(strategy)
    except ValueError as error:
        raise InputError(str(error)) from error
    fingerprint = Fingerprint((_SEARCH_VERSION, bandit))
    if name is None:
        name = default_name(strategy, fingerprint.hash)
    try:
        pickled = pickled_with_code(bandit)
    except Exception as error:
        raise TypeError(f"strategy {name!r} cannot be sent to another process: {error}") from error
    return Competitor(storable(name), fingerprint.hash, repr(bandit), pickled)


def _external(name: str, command: str) -> Competitor:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if os.name == "nt":
        lexer.escape = ""  # A backslash there is part of a path.
    try:
        words = tuple(lexer)
    except ValueError as error:
        raise InputError(f"strategy {name!r}: cannot split its command: {error}") from error
    if "{file}" in words[0]:
        raise InputError(f"strategy {name!r}: its command must begin with a program")
    # A rebuilt solver is a changed setting. Other files are left out, as one may be the solver's own log.
    programs = [shutil.which(words[0]), *(word for word in words[1:] if word.endswith(_PROGRAM_SUFFIXES))]
    digest = Fingerprint((words, [_file_hash(program) for program in programs if program])).hash
    return Competitor(storable(name), digest, shlex.join(words), words)


def _file_hash(path: str) -> str | None:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
