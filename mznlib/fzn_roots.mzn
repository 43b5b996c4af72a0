% s is the union, over the values in t, of the places that hold each. That needs small positive values.
predicate fzn_roots(array[int] of var int: x, var set of int: s, var set of int: t) =
  let { bool: bounded = length(x) > 0 /\ forall(v in x)(has_bounds(v)) } in
  if (if bounded then lb_array(x) >= 1 /\ ub_array(x) <= 1000 + 10 * length(x) else false endif) then
    let { array[1..ub_array(x)] of var set of index_set(x): places } in
    gecode_int_set_channel(x, min(index_set(x)), places, 1) /\
    gecode_array_set_element_union(t intersect index_set(places), places, s)
  else
    forall(i in index_set(x))(i in s <-> x[i] in t)
  endif;
