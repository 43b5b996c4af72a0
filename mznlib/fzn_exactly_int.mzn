predicate fzn_exactly_int(int: n, array[int] of var int: xs, int: value) = gecode_count(xs, value, n);
