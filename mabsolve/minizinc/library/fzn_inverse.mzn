include "mabsolve_predicates.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    mabsolve_inverse(f, mabsolve_first(index_set(f)), invf, mabsolve_first(index_set(invf)));
