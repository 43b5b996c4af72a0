predicate fzn_on_restart_sol_int(var int: x, var int: result);
