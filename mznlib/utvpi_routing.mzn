% Sends the linear inequalities that are UTVPI constraints to utvpi_le, and the others to Gecode.
% Each body starts with the case of two terms, because the cost of a call is most of the cost of flattening.

include "utvpi_natives.mzn";

predicate int_lin_le(array[int] of int: a, array[int] of var int: x, int: c) =
  if utvpi_is_unit_pair(a, x) then utvpi_le(a[1], x[1], a[2], x[2], c)
  else let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le(a, x, c)
    elseif u[3] = 0 then u[1] * array1d(x)[u[2]] <= u[5]
    else utvpi_le(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5]) endif
  endif;

predicate int_lin_le_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) =
  if utvpi_is_unit_pair(a, x) then utvpi_le_reif(a[1], x[1], a[2], x[2], c, r)
  else let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le_reif(a, x, c, r)
    else utvpi_le_reif(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5], r) endif
  endif;

predicate int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: r) =
  if utvpi_is_unit_pair(a, x) then utvpi_le_imp(a[1], x[1], a[2], x[2], c, r)
  else let { array[int] of int: u = utvpi_shape(array1d(a), array1d(x), c) } in
    if length(u) = 0 then gecode_int_lin_le_imp(a, x, c, r)
    else utvpi_le_imp(u[1], array1d(x)[u[2]], u[3], array1d(x)[u[4]], u[5], r) endif
  endif;

test utvpi_is_unit_pair(array[int] of int: a, array[int] of var int: x) =
  index_set(a) = 1..2 /\ index_set(x) = 1..2 /\ abs(a[1]) = 1 /\ abs(a[2]) = 1 /\
  not (is_fixed(x[1]) \/ is_fixed(x[2]));

% [p, i, q, j, d] if the inequality is p*x[i] + q*x[j] <= d with p and q in -1..1, and otherwise [].
function array[int] of int: utvpi_shape(array[int] of int: a, array[int] of var int: x, int: c) =
  if length(a) != length(x) then []
  elseif length(a) > 2 /\ forall(i in 1..min(3, length(a)))(a[i] != 0 /\ not is_fixed(x[i])) then []
  else let { array[int] of int: open = [i | i in index_set(a) where a[i] != 0 /\ not is_fixed(x[i])] } in
    if not (length(open) in 1..2) then []
    else let {
      int: i = open[1];
      int: j = open[length(open)];
      int: factor = abs(a[i]);
      int: rest = c - sum(k in index_set(a))(if is_fixed(x[k]) then a[k] * fix(x[k]) else 0 endif);
      int: d = if rest >= 0 then rest div factor else (rest - factor + 1) div factor endif;
    } in
      if abs(a[j]) != factor \/ abs(d) > 2147483646 then []
      else [a[i] div factor, i, if i = j then 0 else a[j] div factor endif, j, d] endif
    endif
  endif;
