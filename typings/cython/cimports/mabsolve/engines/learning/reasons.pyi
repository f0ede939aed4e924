from mabsolve.engines.learning.reasons import Reasons as Reasons
