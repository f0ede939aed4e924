include "mabsolve_predicates.mzn";

predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
    mabsolve_arg_max(xs, mabsolve_first(index_set(xs)), idx);
