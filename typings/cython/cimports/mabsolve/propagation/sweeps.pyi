from mabsolve.propagation.sweeps import Sweeps as Sweeps
