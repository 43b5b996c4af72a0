include "utvpi_branch.mzn";

% As a lookup, the result is plainly a function of the conditions, so the solver can scale it to an integer.
predicate fzn_if_then_else_float(array[int] of var bool: c, array[int] of float: x, var float: y) =
  y = x[utvpi_branch(c)];
