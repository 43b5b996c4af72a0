% The half-reified forms: the last argument implies the constraint.
%
% MiniZinc 2.6.4 half-reifies in places where that changes a model's meaning, as soon as it sees such a form.
% So only redefinitions-2.7.1.mzn includes this file. The solver weakens what 2.6.4 then reifies in full.

include "utvpi_natives.mzn";

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_ne_imp(var bool: x, var bool: y, var bool: r);
predicate bool_and_imp(var bool: x, var bool: y, var bool: r);
predicate bool_or_imp(var bool: x, var bool: y, var bool: r);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: r);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: x, var bool: r);
predicate array_bool_xor_imp(array[int] of var bool: xs, var bool: r);

predicate utvpi_le_imp(int: a, var int: x, int: b, var int: y, int: d, var bool: r);
predicate gecode_int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r);
predicate gecode_table_int_imp(array[int] of var int: x, array[int] of int: cells, var bool: r);
predicate gecode_table_bool_imp(array[int] of var bool: x, array[int] of bool: cells, var bool: r);

% MiniZinc uses this form only if it has a body. Its own split is slow, and forgets which item the parts came from.
predicate array_bool_and_imp(array[int] of var bool: x, var bool: r) = utvpi_all_if(x, r);
predicate utvpi_all_if(array[int] of var bool: x, var bool: r);

predicate fzn_table_int_imp(array[int] of var int: xs, array[int, int] of int: tuples, var bool: b) =
  if length(xs) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else gecode_table_int_imp(xs, array1d(tuples), b) endif;

predicate fzn_table_bool_imp(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
  if length(xs) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else gecode_table_bool_imp(xs, array1d(tuples), b) endif;

predicate utvpi_le_all_imp(array[int] of int: a, array[int] of var int: x, array[int] of int: b,
                           array[int] of var int: y, array[int] of int: d, var bool: r) =
  forall(i in index_set(a))(utvpi_le_imp(a[i], x[i], b[i], y[i], d[i], r));
