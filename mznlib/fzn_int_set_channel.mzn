predicate fzn_int_set_channel(array[int] of var int: x, array[int] of var set of int: y) =
  gecode_int_set_channel(x, utvpi_first(index_set(x)), y, utvpi_first(index_set(y)));
