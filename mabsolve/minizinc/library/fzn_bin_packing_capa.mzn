include "mabsolve_predicates.mzn";

predicate fzn_bin_packing_capa(
    array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight
) =
    mabsolve_bin_packing_capa(capacity, mabsolve_first(index_set(capacity)), bin, weight);
