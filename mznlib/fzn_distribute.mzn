predicate fzn_distribute(array[int] of var int: counts, array[int] of var int: values,
                         array[int] of var int: x) =
  if is_fixed(values) then gecode_global_cardinality(x, fix(values), counts)
  else forall(i in index_set(counts))(gecode_count(x, values[i], counts[i])) endif;
