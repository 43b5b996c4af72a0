% MiniZinc counts a value that the cover repeats once for each time.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover,
                                 array[int] of var int: counts) =
  gecode_global_cardinality(x, cover, counts) /\
  if utvpi_repeats(cover) then sum(counts) <= length(x) else true endif;
