"""A small variable in place of a wide one, for a constraint that tells only some listed values apart."""

import numpy as np

from mabsolve.lowering.builder import Builder
from mabsolve.model import Domain
from mabsolve.propagation.propagators.rank import Rank


def rank_of(builder: Builder, x: int, listed: Domain) -> int:
    """Return a variable for the position of x among the listed values, or their number if it is none of them.

    Search may branch on it, and so rule out all the unlisted values at once.
    """
    key = ("rank", x, listed)
    rank = builder.helper(key)
    if rank is None:
        if ("listed", listed) not in builder.cache:
            builder.cache["listed", listed] = np.fromiter(listed, np.int64, listed.size)
        rank = builder.helpers[key] = builder.new_variable(Domain.range(0, listed.size))
        builder.enumerate([rank])
        builder.post(Rank, [x, rank], builder.cache["listed", listed])
    return rank
