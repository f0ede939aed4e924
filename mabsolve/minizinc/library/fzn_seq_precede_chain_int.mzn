include "fzn_value_precede_chain_int.mzn";

predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
    forall(each in xs)(each <= length(xs)) /\
    fzn_value_precede_chain_int([value | value in 1..length(xs)], xs);
