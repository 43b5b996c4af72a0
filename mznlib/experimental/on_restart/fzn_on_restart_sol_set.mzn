predicate fzn_on_restart_sol_set(var set of int: x, var set of int: result);
