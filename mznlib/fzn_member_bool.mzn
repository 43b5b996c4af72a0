predicate fzn_member_bool(array[int] of var bool: x, var bool: y) = gecode_member_bool(x, y);
