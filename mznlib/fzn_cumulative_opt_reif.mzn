include "utvpi_resource_reif.mzn";

predicate fzn_cumulative_opt_reif(array[int] of var opt int: start, array[int] of var int: duration,
                                  array[int] of var int: resource, var int: capacity, var bool: bb) =
  utvpi_cumulative_reif([utvpi_deopt(x) | x in start], duration, resource, [occurs(x) | x in start], capacity, bb);
