include "mabsolve_predicates.mzn";

predicate array_var_int_element2d_nonshifted(
    var int: idx1, var int: idx2, array[int, int] of var int: xs, var int: y
) =
    mabsolve_element_2d(
        idx1, idx2, array1d(xs), card(index_set_2of2(xs)),
        mabsolve_first(index_set_1of2(xs)), mabsolve_first(index_set_2of2(xs)), y
    );

predicate array_var_bool_element2d_nonshifted(
    var int: idx1, var int: idx2, array[int, int] of var bool: xs, var bool: y
) =
    mabsolve_bool_element_2d(
        idx1, idx2, array1d(xs), card(index_set_2of2(xs)),
        mabsolve_first(index_set_1of2(xs)), mabsolve_first(index_set_2of2(xs)), y
    );

predicate array_var_float_element2d_nonshifted(
    var int: idx1, var int: idx2, array[int, int] of var float: xs, var float: y
) =
    array_var_float_element(
        mabsolve_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y
    );

predicate array_var_set_element2d_nonshifted(
    var int: idx1, var int: idx2, array[int, int] of var set of int: xs, var set of int: y
) =
    array_var_set_element(
        mabsolve_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y
    );

function var int: mabsolve_position(var int: row, var int: column, set of int: rows, set of int: columns) =
    1 + (row - min(rows)) * card(columns) + column - min(columns);
