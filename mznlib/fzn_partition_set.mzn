predicate fzn_partition_set(array[int] of var set of int: x, set of int: universe) =
  gecode_array_set_partition(x, universe);
