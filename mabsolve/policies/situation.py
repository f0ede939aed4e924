"""What a policy may be told before it chooses."""

from typing import NamedTuple


class Features(NamedTuple):
    """A vector in [0, 1]^10. With s(v, m) = min(1, ln(1 + v) / ln(1 + m)), on the lowered network:"""

    variables: float = 0.0
    """s(unassigned variables when search began, 10^6)."""
    domain_size: float = 0.0
    """The mean log of their domain sizes, over ln 10^4."""
    degree: float = 0.0
    """s(mean constraints of a variable, 1000)."""
    arity: float = 0.0
    """s(mean variables of a constraint, 100)."""
    optimising: float = 0.0
    """1 if there is an objective."""
    cutoff: float = 0.0
    """s(the coming cutoff, 10^6), where 10^4 of work count as 1."""
    solved: float = 0.0
    """1 once an optimisation has a solution."""
    stall: float = 0.0
    """The share of the work done since the last better solution."""
    gap: float = 0.0
    """|objective − bound| / max(|objective|, 1), at most 1; and 1 while either is unknown."""
    root_progress: float = 0.0
    """The share of the variables that search has fixed at the root."""


class Structure(NamedTuple):
    """What kind of problem was lowered. Each number is in [0, 1], and stays the same throughout a solve."""

    boolean: float = 0.0
    """The share of the unassigned variables that have two values."""
    linear: float = 0.0
    """The share of the linear sums in the summed arities of all constraints."""
    scheduling: float = 0.0
    """1 if tasks compete for a machine or a cumulative resource."""
    cost_range: float = 0.0
    """min(1, ln(1 + the number of the objective's values) / ln(1 + 10^4)), and 0 without an objective."""


class Situation(NamedTuple):
    """The state of the solve just before a run, which a policy's `observe_situation` gets."""

    cutoff: int
    """Of the coming run, unless a group is chosen, which has its own."""
    objective: int | tuple[int, ...] | None
    """The best so far."""
    bound: int | None
    """No solution is better."""
    work: int
    """Of all runs so far."""
    stalled_work: int
    """Of the runs since the last better solution."""
    features: Features = Features()
    """Ten numbers that describe the problem and the search so far."""
    structure: Structure = Structure()
    """Four more, of the kind of problem."""
