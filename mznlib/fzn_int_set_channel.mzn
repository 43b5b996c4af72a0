predicate fzn_int_set_channel(array[int] of var int: ints, array[int] of var set of int: sets) =
  gecode_int_set_channel(ints, utvpi_first(index_set(ints)), sets, utvpi_first(index_set(sets)));
