predicate fzn_inverse_set(array[int] of var set of int: f, array[int] of var set of int: invf) =
  gecode_inverse_set(f, invf, utvpi_first(index_set(f)), utvpi_first(index_set(invf)));
