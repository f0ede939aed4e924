% FlatZinc loses index sets, so these take a first index, and matrices row by row.

function int: mabsolve_first(set of int: indexes) = if card(indexes) = 0 then 1 else min(indexes) endif;

predicate mabsolve_table(array[int] of var int: x, array[int] of int: rows);
predicate mabsolve_element_2d(
    var int: row, var int: column, array[int] of var int: cells, int: width, int: first_row,
    int: first_column, var int: result
);
predicate mabsolve_bool_element_2d(
    var int: row, var int: column, array[int] of var bool: cells, int: width, int: first_row,
    int: first_column, var bool: result
);
predicate mabsolve_regular(
    array[int] of var int: x, set of int: symbols, array[int] of int: next, int: start, set of int: finals
);
predicate mabsolve_regular_nfa(
    array[int] of var int: x, set of int: symbols, array[int] of set of int: next, int: start,
    set of int: finals
);
predicate mabsolve_mdd(
    array[int] of var int: x, array[int] of int: sources, array[int] of set of int: labels,
    array[int] of int: targets
);
predicate mabsolve_arg_min(array[int] of var int: x, int: first, var int: position);
predicate mabsolve_arg_max(array[int] of var int: x, int: first, var int: position);
predicate mabsolve_inverse(
    array[int] of var int: x, int: first_of_x, array[int] of var int: y, int: first_of_y
);
predicate mabsolve_circuit(array[int] of var int: x, int: first);
predicate mabsolve_subcircuit(array[int] of var int: x, int: first);
predicate mabsolve_bin_packing_capa(
    array[int] of int: capacities, int: first, array[int] of var int: bins, array[int] of int: sizes
);
predicate mabsolve_bin_packing_load(
    array[int] of var int: loads, int: first, array[int] of var int: bins, array[int] of int: sizes
);
predicate mabsolve_disjunctive_opt(
    array[int] of var int: start, array[int] of var bool: present, array[int] of var int: duration
);
predicate mabsolve_disjunctive_strict_opt(
    array[int] of var int: start, array[int] of var bool: present, array[int] of var int: duration
);
predicate mabsolve_cumulative_opt(
    array[int] of var int: start, array[int] of var bool: present, array[int] of var int: duration,
    array[int] of var int: resource, var int: capacity
);

% MiniZinc has no reified forms of these two. It would reify their decompositions, which ours replace.

predicate mabsolve_arg_min_reif(array[int] of var int: x, int: first, var int: position, var bool: holds) =
    holds <-> exists(i in index_set(x))(
        position = i /\ forall(j in index_set(x) where j != i)(x[i] + bool2int(j < i) <= x[j])
    );

predicate mabsolve_arg_max_reif(array[int] of var int: x, int: first, var int: position, var bool: holds) =
    mabsolve_arg_min_reif(array1d(index_set(x), [-each | each in x]), first, position, holds);
