predicate fzn_on_restart_last_val_set(var set of int: x, var set of int: result);
