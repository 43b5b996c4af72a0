% Gecode needs a load for every possible bin. Where those are too many, check the bin of each item.
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  if length(bin) = 0 then true
  elseif forall(b in bin)(has_bounds(b)) /\ max(b in bin)(utvpi_reach(b)) <= 1000 + 10 * length(bin) then
    let { array[lb_array(bin)..ub_array(bin)] of var 0..min(capacity, sum(weight)): load } in
    gecode_bin_packing_load(load, bin, weight, lb_array(bin))
  else
    forall(b in bin)(sum(i in index_set(bin))(weight[i] * (bin[i] = b)) <= capacity)
  endif;

function int: utvpi_reach(var int: x) = if has_bounds(x) then max(ub(x), -lb(x)) else 0 endif;
