"""Why a problem has no solution."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from mabsolve.bandit import resolve
from mabsolve.diagnosis.asking import Asker
from mabsolve.diagnosis.groups import Group
from mabsolve.diagnosis.shrinking import Shrinker
from mabsolve.model import Constraint, InputError, Intension, Op, Problem
from mabsolve.model.arguments import is_collection, members
from mabsolve.model.definedness import is_total
from mabsolve.model.summary import SHOWN_ITEMS, summary
from mabsolve.records.cells import printable
from mabsolve.records.result import Status
from mabsolve.search.options import Options, require_callbacks, require_problem


class Culprit(NamedTuple):
    """One constraint of an `Explanation`."""

    position: int
    """Its index in `problem.constraints`."""
    place: str
    """Its name, its file and line, or its number."""
    constraint: Constraint


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `explain` returns. It prints as a sentence, and then each group with its constraints."""

    status: Status
    """UNSATISFIABLE; or, with no culprit, SATISFIABLE or UNKNOWN."""
    culprits: tuple[Culprit, ...]
    """Constraints that cannot all hold, given the domains and the hard constraints."""
    minimal: bool
    """Whether the rest have a solution once any one is dropped, or any group. False if a limit came first."""
    groups: dict[str, tuple[Culprit, ...]] = field(default_factory=dict, hash=False)
    """The culprits by the name of their group. One that is in no group is under its own place."""
    has_hard: bool = False
    """Whether some constraints were not to be blamed."""

    def __repr__(self) -> str:
        if self.status != Status.UNSATISFIABLE:
            found = self.status == Status.SATISFIABLE
            return "The problem has a solution." if found else "Search ended before it could tell."
        if not self.culprits:
            hard = "The hard constraints have no solution by themselves."
            return hard if self.has_hard else "The objective is undefined for all values."
        count = len(self.culprits)
        claim = "This constraint cannot hold" if count == 1 else f"These {count} constraints cannot all hold"
        claim += " beside the hard ones" * self.has_hard
        lines = [
            claim + ("" if self.minimal else ". A limit was reached, so the set may not be minimal") + ":"
        ]
        for name, culprits in (self.groups or {"": self.culprits}).items():
            shown = [f"  {printable(each.place)}: {summary(each.constraint)}" for each in culprits]
            if len(shown) == 1 or not name:
                lines += shown
            else:
                more = [f"  and {len(shown) - SHOWN_ITEMS} more"] * (len(shown) > SHOWN_ITEMS)
                lines.append(f"  {printable(name)}, {len(shown)} constraints:")
                lines += [f"  {line}" for line in shown[:SHOWN_ITEMS] + more]
        return "\n".join(lines)


def explain(
    problem: Problem,
    strategy: object = None,
    *,
    hard: Iterable[object] = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    stop: Callable[[], object] | None = None,
) -> Explanation:
    """Return a minimal set of constraints that has no solution; at a limit, the smallest so far.

    Constraints that share a name count as one at first, so that no group is blamed which the others do not
    need. `hard` lists what always holds and is never blamed: names or places, or constraints themselves.

    Print the `Explanation` to see them. `strategy`, `time_limit`, `conflict_limit`, `work_limit`, `seed` and
    `stop` are as for `solve`, and the limits cover all the solves that it takes.
    """
    require_problem(problem)
    require_callbacks(stop=stop)
    options = Options(time_limit, conflict_limit, seed, work_limit=work_limit)
    bandit, (background, soft, has_hard) = resolve(strategy), _split(problem, hard)

    def shrinker_of(blocks: list[list[int]], options: Options) -> Shrinker:
        groups = [Group(problem.constraints[position] for position in block) for block in blocks]
        return Shrinker(Asker(background, bandit, options.seed), groups, options, stop, owns_asker=True)

    by_group: dict[object, list[int]] = {}
    for position in soft:
        by_group.setdefault(problem.groups.get(position, position), []).append(position)
    blocks = list(by_group.values())
    shrinker = shrinker_of(blocks, options)
    if (status := shrinker.refute()) != Status.UNSATISFIABLE:
        return Explanation(status, (), False, has_hard=has_hard)
    shrinker.shrink()
    core, minimal = sorted(position for k in shrinker.core for position in blocks[k]), shrinker.is_minimal
    if len(core) > len(shrinker.core) and shrinker.stopped:
        minimal = False
    elif len(core) > len(shrinker.core):
        shrinker = shrinker_of([[position] for position in core], shrinker.options_left)
        shrinker.refute()
        shrinker.shrink()
        core, minimal = [core[k] for k in shrinker.core], minimal and shrinker.is_minimal
    culprits = tuple(Culprit(index, problem.place(index), problem.constraints[index]) for index in core)
    groups: dict[str, list[Culprit]] = {}
    for culprit in culprits:
        groups.setdefault(problem.groups.get(culprit.position, culprit.place), []).append(culprit)
    return Explanation(
        status, culprits, minimal, {name: tuple(each) for name, each in groups.items()}, has_hard
    )


def _split(problem: Problem, hard: Iterable[object]) -> tuple[Problem, list[int], bool]:
    """Return the problem of what is never blamed, the other positions, and whether `hard` has any."""
    listed = (
        list(members("hard", hard, ordered=False))
        if is_collection(hard) and type(hard) is not str
        else [hard]
    )
    names = {each for each in listed if isinstance(each, str)}
    background = problem.copy()
    background.constraints, background.lines, background.names, background.groups = [], [], {}, {}
    soft, known = [], set()
    for position, constraint in enumerate(problem.constraints):
        own = (
            {problem.place(position), problem.groups.get(position, problem.place(position))}
            if names
            else set()
        )
        known |= own
        if own & names:
            background.add(constraint, name=printable(problem.place(position)))
        else:
            soft.append(position)
    for name in sorted(names - known):
        close = "".join(f": did you mean {each!r}?" for each in get_close_matches(name, known, 1))
        raise InputError(f"hard: no constraint is named {name!r}{close}")
    try:
        # A constraint of the problem that is given here too is then never needed.
        background.add([each for each in listed if not isinstance(each, str)], name="hard")
    except (InputError, TypeError) as error:
        raise type(error)(f"hard: {str(error).removeprefix('hard: ')}") from None
    # The objective only slows a trial, but it rules out the values for which it is undefined.
    objective, background.objective = problem.objective, None
    for term in (*objective.terms, *objective.coeffs) if objective is not None else ():
        if not is_total([term]):
            background.constraints.append(Intension(Op("eq", (term, term))))
    return background, soft, bool(listed)
