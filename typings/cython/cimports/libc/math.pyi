from math import exp as exp
from math import ldexp as ldexp
from math import log as log
from math import sqrt as sqrt

INFINITY: float

def fabs(x: float) -> float: ...
def pow(x: float, y: float) -> float: ...
