predicate fzn_cumulative_opt(array[int] of var opt int: start, array[int] of var int: duration,
                             array[int] of var int: resource, var int: capacity) =
  utvpi_cumulative([utvpi_deopt(x) | x in start], duration, resource, [occurs(x) | x in start], capacity);
