predicate fzn_on_restart_sol_bool(var bool: x, var bool: result);
