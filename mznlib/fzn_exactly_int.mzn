predicate fzn_exactly_int(int: n, array[int] of var int: x, int: value) = gecode_count(x, value, n);
