from mabsolve.propagation.arena import Arena as Arena
