from mabsolve.heuristics.value_choice import ValueSelector as ValueSelector
