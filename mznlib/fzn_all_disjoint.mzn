predicate fzn_all_disjoint(array[int] of var set of int: x) =
  if length(x) < 2 then true
  else let { var set of ub_array(x): all } in gecode_array_set_partition(x, all) endif;
