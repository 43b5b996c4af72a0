predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  gecode_minimum_arg_bool_offset(xs, utvpi_first(index_set(xs)), idx);

predicate gecode_minimum_arg_bool_offset_reif(array[int] of var bool: x, int: first, var int: i,
                                              var bool: r) =
  let { var first..first + length(x) - 1: found } in
  gecode_minimum_arg_bool_offset(x, first, found) /\ (r <-> i = found);
