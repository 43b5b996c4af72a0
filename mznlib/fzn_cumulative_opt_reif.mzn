include "utvpi_resource_reif.mzn";

predicate fzn_cumulative_opt_reif(array[int] of var opt int: s, array[int] of var int: d,
                                  array[int] of var int: r, var int: b, var bool: holds) =
  utvpi_cumulative_reif([deopt(x) | x in s], d, r, [occurs(x) | x in s], b, holds);
