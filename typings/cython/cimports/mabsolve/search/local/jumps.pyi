from mabsolve.search.local.jumps import Jumps as Jumps
