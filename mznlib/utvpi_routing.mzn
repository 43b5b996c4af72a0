% Sends the linear inequalities that are UTVPI constraints to utvpi_le, and the others to Gecode.
%
% MiniZinc evaluates this body for every inequality, so it reads as little of xs as it can. There is no body
% for the reified forms: MiniZinc reifies the call that this one makes, which saves it a round. That call is
% also the one that it remembers, so remembering this one would be wasted.

include "utvpi_natives.mzn";

predicate int_lin_le(array[int] of int: as, array[int] of var int: xs, int: y) :: no_cse =
  if index_set(as) = 1..2 /\ abs(as[1]) = 1 /\ abs(as[2]) = 1 /\ index_set(xs) = 1..2 then
    utvpi_le(as[1], xs[1], as[2], xs[2], y)
  elseif (length(as) > 2 \/ length(as) = 2 /\ abs(min(as)) != abs(max(as))) /\ not (0 in array2set(as)) then
    gecode_int_lin_le(as, xs, y)
  else
    let { array[int] of int: u = utvpi_shape(array1d(as), array1d(xs), y) } in
    if length(u) = 0 then gecode_int_lin_le(as, xs, y)
    else utvpi_le(u[1], array1d(xs)[u[2]], u[3], array1d(xs)[u[4]], u[5]) endif
  endif;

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
