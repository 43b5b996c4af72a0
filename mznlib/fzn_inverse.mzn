predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) != length(g) then false
  else gecode_inverse_offsets(f, utvpi_first(index_set(g)), g, utvpi_first(index_set(f))) endif;
