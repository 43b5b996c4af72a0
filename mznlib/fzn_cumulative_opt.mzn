predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d,
                             array[int] of var int: r, var int: b) =
  utvpi_cumulative([deopt(x) | x in s], d, r, [occurs(x) | x in s], b);
