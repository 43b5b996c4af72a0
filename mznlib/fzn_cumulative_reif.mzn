include "utvpi_resource_reif.mzn";

predicate fzn_cumulative_reif(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r,
                              var int: b, var bool: holds) =
  utvpi_cumulative_reif(s, d, r, [true | x in s], b, holds);
