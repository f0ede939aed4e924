from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.kernel import Longs

from mabsolve.engines.decomposition.goods import Goods as Goods

class Good(struct):
    next: Good
    hash: int
    arc: int
    n_values: int
    n_below: int
    key: Longs
    values: Longs
    below: pointer[Good]

GoodRef: TypeAlias = Good
GoodRefs: TypeAlias = pointer[Good]
