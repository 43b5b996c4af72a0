predicate fzn_all_different_int(array[int] of var int: xs) = gecode_all_different_int(xs);
