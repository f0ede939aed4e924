"""Constraints that are assumed or blamed together, and the atoms that switch them on."""

from collections.abc import Iterable, Sequence

from mabsolve.engines.learning.reasons import RELATIONS
from mabsolve.engines.observers import Atom
from mabsolve.model import Constraint, Domain, Implication, Intension, Op, Problem, Var
from mabsolve.model.problem import NamedValues
from mabsolve.model.recognition import MIRRORED

EQUAL, UNEQUAL, AT_LEAST, AT_MOST = RELATIONS
_ATOMS = {
    "eq": (EQUAL, 0),
    "ne": (UNEQUAL, 0),
    "ge": (AT_LEAST, 0),
    "gt": (AT_LEAST, 1),
    "le": (AT_MOST, 0),
    "lt": (AT_MOST, -1),
}
"""By comparison: the relation, and what is added to the constant."""


def atom_of(constraint: Constraint | Op) -> Atom | None:
    """Return the atom that a constraint is, if it only compares a variable with a constant."""
    if isinstance(constraint, Intension) and len(constraint.args) > 2:
        return None
    match constraint.expression if isinstance(constraint, Intension) else constraint:
        case Var() as x:
            op, value = "ne", 0
        case Op(op="not", args=(Var() as x,)):
            op, value = "eq", 0
        case Op(op=op, args=(Var() as x, int(value))) if op in _ATOMS:
            pass
        case Op(op=op, args=(int(value), Var() as x)) if op in _ATOMS:
            op = MIRRORED[op]
        case _:
            return None
    relation, shift = _ATOMS[op]
    # Any value beyond the domain does as well as the nearest, which fits the kernel's integers.
    value = max(x.domain.min - 1, min(value + shift, x.domain.max + 1)) if x.domain else 0
    return x.index, relation, value


class Group:
    def __init__(self, constraints: Iterable[Constraint]) -> None:
        self.constraints = tuple(constraints)
        found = [(each, atom_of(each)) for each in self.constraints]
        self.atoms = [atom for _, atom in found if atom is not None]
        self.atomic = [each for each, atom in found if atom is not None]
        self.others = tuple(each for each, atom in found if atom is None)
        """These need a selector."""


class Selected(Problem):
    """A problem without its objective. Each group has a 0/1 *selector*, which implies its constraints."""

    def __init__(self, background: Problem, groups: Iterable[Group]) -> None:
        super().__init__()
        self.background, first, flag = background, len(background.variables), Domain.range(0, 1)
        self.selectors = {
            group: Var(index, f"selector {index}", flag) for index, group in enumerate(groups, first)
        }
        self.variables = [*background.variables, *self.selectors.values()]
        self.constraints = [*background.constraints]
        self.constraints += [
            Implication(selector, group.others) for group, selector in self.selectors.items()
        ]
        self.n_introduced = background.n_introduced + len(self.selectors)
        self.has_invented_bounds = background.has_invented_bounds

    def named(self, values: Sequence[int]) -> NamedValues:
        return self.background.named(values[: len(self.background.variables)])

    def atoms(self, groups: Sequence[Group]) -> tuple[list[Atom], list[int]]:
        """Return the assumptions that make just these groups hold, and the position of each one's group.

        The atoms at the end have no group, and switch the others off. No core needs them, since switching a
        group off loses no solution.
        """
        atoms, owners = [], []
        for position, group in enumerate(groups):
            own = group.atoms + ([(self.selectors[group].index, AT_LEAST, 1)] if group.others else [])
            atoms += own
            owners += [position] * len(own)
        wanted = set(groups)
        return atoms + [
            (x.index, AT_MOST, 0) for group, x in self.selectors.items() if group not in wanted
        ], owners

    def all_hold(self, groups: Sequence[Group], values: Sequence[int]) -> bool:
        """Tell whether a solution of this problem meets the groups too."""
        return all(values[self.selectors[group].index] for group in groups if group.others) and all(
            each.holds(values) for group in groups for each in group.atomic
        )
