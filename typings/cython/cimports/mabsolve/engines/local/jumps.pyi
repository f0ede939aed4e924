from mabsolve.engines.local.jumps import Jumps as Jumps
