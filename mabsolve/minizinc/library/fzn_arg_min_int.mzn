include "mabsolve_predicates.mzn";

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
    mabsolve_arg_min(xs, mabsolve_first(index_set(xs)), idx);
