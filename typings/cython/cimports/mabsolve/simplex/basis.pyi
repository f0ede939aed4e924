from mabsolve.simplex.basis import Basis as Basis
