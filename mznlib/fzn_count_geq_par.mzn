predicate fzn_count_geq_par(array[int] of var int: x, int: value, int: n) = gecode_at_most_int(n, x, value);
