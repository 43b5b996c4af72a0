% The place of the first condition that holds. MiniZinc makes the last one true, for the else branch.
function var int: utvpi_branch(array[int] of var bool: c) :: promise_total =
  let { int: first = min(index_set(c)); int: last = max(index_set(c)) } in
  if last = first + 1 then last - bool2int(c[first])
  else min([last - (last - i) * bool2int(c[i]) | i in index_set(c)]) endif;
