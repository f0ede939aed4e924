include "mabsolve_reified.mzn";

predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
    mabsolve_is_row(
        [bool2int(each) | each in xs],
        array2d(index_set_1of2(tuples), index_set_2of2(tuples), [bool2int(cell) | cell in tuples]),
        b
    );
