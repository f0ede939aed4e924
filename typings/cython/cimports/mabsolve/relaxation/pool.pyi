from mabsolve.relaxation.pool import Pool as Pool
