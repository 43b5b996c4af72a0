predicate fzn_inverse_set(array[int] of var set of int: f, array[int] of var set of int: g) =
  gecode_inverse_set(f, g, utvpi_first(index_set(f)), utvpi_first(index_set(g)));
