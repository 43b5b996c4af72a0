predicate fzn_link_set_to_booleans(var set of int: s, array[int] of var bool: b) =
  gecode_link_set_to_booleans(s, b, utvpi_first(index_set(b)));
