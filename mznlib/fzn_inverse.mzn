predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) != length(invf) then false
  else gecode_inverse_offsets(f, utvpi_first(index_set(invf)), invf, utvpi_first(index_set(f))) endif;
