% The argument is of the enum STATUS, and MiniZinc warns if it has to coerce that itself.
predicate fzn_on_restart_status(var $$E: s) = gecode_on_restart_status(enum2int(s));
predicate gecode_on_restart_status(var int: s);
