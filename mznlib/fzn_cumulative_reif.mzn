include "utvpi_resource_reif.mzn";

predicate fzn_cumulative_reif(array[int] of var int: start, array[int] of var int: duration,
                              array[int] of var int: resource, var int: capacity, var bool: bb) =
  utvpi_cumulative_reif(start, duration, resource, [true | x in start], capacity, bb);
