predicate fzn_range(array[int] of var int: xs, var set of int: domain, var set of int: image) =
  gecode_range(xs, utvpi_first(index_set(xs)), domain, image);
