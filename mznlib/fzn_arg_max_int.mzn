predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  gecode_maximum_arg_int_offset(xs, utvpi_first(index_set(xs)), idx);

predicate gecode_maximum_arg_int_offset_reif(array[int] of var int: x, int: first, var int: i, var bool: r) =
  let { var first..first + length(x) - 1: found } in
  gecode_maximum_arg_int_offset(x, first, found) /\ (r <-> i = found);
