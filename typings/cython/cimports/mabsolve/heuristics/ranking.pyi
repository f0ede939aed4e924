from cython.cimports.mabsolve.propagation.kernel import Doubles

from mabsolve.heuristics.ranking import Ranking as Ranking
from mabsolve.heuristics.selector import Context

def best_candidate(context: Context, scores: Doubles, over_domain: int) -> int: ...
def draw_below(draw: int, count: int) -> int: ...
