predicate fzn_link_set_to_booleans(var set of int: s, array[int] of var bool: bs) =
  gecode_link_set_to_booleans(s, bs, utvpi_first(index_set(bs)));
