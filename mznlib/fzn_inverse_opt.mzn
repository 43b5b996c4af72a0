include "all_different.mzn";

% MiniZinc's own form makes every element of f present in 2.6.4.
predicate fzn_inverse_opt(array[int] of var opt int: f, array[int] of var opt int: invf) =
  all_different(f) /\ all_different(invf) /\ utvpi_leads_back(f, invf) /\ utvpi_leads_back(invf, f);

predicate utvpi_leads_back(array[int] of var opt int: there, array[int] of var opt int: back) =
  let {
    int: nowhere = utvpi_first(index_set(there)) - 1;
    array[int] of var int: origin = array1d(index_set(back), [x default nowhere | x in back]);
  } in
  forall(i in index_set(there))(absent(there[i]) \/ origin[there[i] default 0] = i);
