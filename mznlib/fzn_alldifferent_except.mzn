% The propagator exempts one value, so that value stands in for the other exempt ones.
predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
  if except = {} then gecode_all_different_int(xs)
  elseif min(except) = max(except) then utvpi_all_different_except(xs, min(except))
  else
    let { int: exempt = if max(except) < 0 then max(except) else min(except intersect 0..infinity) endif } in
    utvpi_all_different_except([if x in except then exempt else x endif | x in xs], exempt)
  endif;
