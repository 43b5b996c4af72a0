predicate fzn_count_leq_par(array[int] of var int: x, int: value, int: n) = gecode_at_least_int(n, x, value);
