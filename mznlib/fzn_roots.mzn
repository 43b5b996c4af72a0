% s is the union, over the values in t, of the places that hold each. That needs small positive values.
predicate fzn_roots(array[int] of var int: xs, var set of int: preimage, var set of int: image) =
  let { bool: bounded = length(xs) > 0 /\ forall(v in xs)(has_bounds(v)) } in
  if (if bounded then lb_array(xs) >= 1 /\ ub_array(xs) <= 1000 + 10 * length(xs) else false endif) then
    let { array[1..ub_array(xs)] of var set of index_set(xs): places } in
    gecode_int_set_channel(xs, min(index_set(xs)), places, 1) /\
    gecode_array_set_element_union(image intersect index_set(places), places, preimage)
  else
    forall(i in index_set(xs))(i in preimage <-> xs[i] in image)
  endif;
