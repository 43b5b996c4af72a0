% Sends the linear inequalities that are UTVPI constraints to utvpi_le, and the others to Gecode.
% Each body settles the two usual cases itself, because a call to a shared test would double its cost.

include "utvpi_natives.mzn";

predicate int_lin_le(array[int] of int: a, array[int] of var int: x, int: c) =
  if index_set(a) = 1..2 /\ index_set(x) = 1..2 /\ abs(a[1] * a[2]) = 1 then
    utvpi_le(a[1], x[1], a[2], x[2], c)
  elseif length(a) < 3 \/ 0 in array2set(a) \/ exists(term in x)(is_fixed(term)) then
    let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le(a, x, c)
    else utvpi_le(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5]) endif
  else gecode_int_lin_le(a, x, c) endif;

predicate int_lin_le_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) =
  if index_set(a) = 1..2 /\ index_set(x) = 1..2 /\ abs(a[1] * a[2]) = 1 then
    utvpi_le_reif(a[1], x[1], a[2], x[2], c, r)
  elseif length(a) < 3 \/ 0 in array2set(a) \/ exists(term in x)(is_fixed(term)) then
    let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le_reif(a, x, c, r)
    else utvpi_le_reif(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5], r) endif
  else gecode_int_lin_le_reif(a, x, c, r) endif;

predicate int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) =
  if index_set(a) = 1..2 /\ index_set(x) = 1..2 /\ abs(a[1] * a[2]) = 1 then
    utvpi_le_imp(a[1], x[1], a[2], x[2], c, r)
  elseif length(a) < 3 \/ 0 in array2set(a) \/ exists(term in x)(is_fixed(term)) then
    let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le_imp(a, x, c, r)
    else utvpi_le_imp(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5], r) endif
  else gecode_int_lin_le_imp(a, x, c, r) endif;

% [p, i, q, j, d] if the inequality is p*x[i] + q*x[j] <= d with p and q in -1..1, and otherwise [].
function array[int] of int: utvpi_shape(array[int] of int: a, array[int] of var int: x, int: c) =
  let {
    % Ask about a name: MiniZinc can take is_fixed(x[k]) for false when x[k] is a constant.
    array[int] of bool: fixed = [is_fixed(term) | term in x];
    array[int] of int: value = [if is_fixed(term) then fix(term) else 0 endif | term in x];
    array[int] of int: open = [k | k in 1..min(length(a), length(x)) where a[k] != 0 /\ not fixed[k]];
  } in
  if length(a) != length(x) \/ length(open) = 0 \/ length(open) > 2 then []
  else let {
    int: i = open[1];
    int: j = open[length(open)];
    int: factor = abs(a[i]);
    int: rest = c - sum(k in index_set(a) where fixed[k])(a[k] * value[k]);
    int: d = if rest >= 0 then rest div factor else (rest - factor + 1) div factor endif;
  } in
    if abs(a[j]) != factor \/ abs(d) > 2147483646 then []
    else [a[i] div factor, i, if i = j then 0 else a[j] div factor endif, j, d] endif
  endif;
