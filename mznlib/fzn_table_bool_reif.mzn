predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: rows, var bool: r) =
  if length(x) = 0 then r <-> card(index_set_1of2(rows)) > 0
  else gecode_table_bool_reif(x, array1d(rows), r) endif;

predicate fzn_table_bool_imp(array[int] of var bool: x, array[int, int] of bool: rows, var bool: r) =
  if length(x) = 0 then r -> card(index_set_1of2(rows)) > 0
  else gecode_table_bool_imp(x, array1d(rows), r) endif;
