predicate fzn_increasing_bool(array[int] of var bool: xs) = gecode_increasing_bool(xs);
