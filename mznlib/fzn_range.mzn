predicate fzn_range(array[int] of var int: x, var set of int: s, var set of int: t) =
  gecode_range(x, utvpi_first(index_set(x)), s, t);
