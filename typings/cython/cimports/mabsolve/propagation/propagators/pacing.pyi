from cython import struct

class Pace(struct):
    pause: int
    skipped: int

LONGEST_PAUSE: int

def is_due(pace: Pace) -> bool: ...
def paced(pace: Pace, consistent: int, pruned: bool) -> bool: ...
