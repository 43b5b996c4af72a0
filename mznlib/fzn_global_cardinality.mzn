% MiniZinc counts a value that the cover repeats once for each time.
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover,
                                 array[int] of var int: count) =
  gecode_global_cardinality(xs, cover, count) /\
  if utvpi_repeats(cover) then sum(count) <= length(xs) else true endif;
