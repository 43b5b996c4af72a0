% The builtins that fzn-utvpi routes, half-reifies or lacks.

include "utvpi_optional.mzn";
include "utvpi_routing.mzn";

% Half-reified forms: r -> the constraint.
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

% MiniZinc 2.6.4 splits a conjunction itself after it has dropped what is fixed, and may then lose an
% implication. Any split in MiniZinc is also slow, and forgets which item the parts came from.
predicate array_bool_and_imp(array[int] of var bool: x, var bool: r) = utvpi_all_if(x, r);

% Floats, from the functions that Gecode has.
predicate float_sinh(var float: x, var float: y) = 2.0 * y = exp(x) - exp(-x);
predicate float_cosh(var float: x, var float: y) = 2.0 * y = exp(x) + exp(-x);
predicate float_tanh(var float: x, var float: y) = y = 1.0 - 2.0 / (exp(2.0 * x) + 1.0);
predicate float_asinh(var float: x, var float: y) = float_sinh(y, x);
predicate float_acosh(var float: x, var float: y) = y >= 0.0 /\ float_cosh(y, x);
predicate float_atanh(var float: x, var float: y) =
  x > -1.0 /\ x < 1.0 /\ 2.0 * y = ln(1.0 + x) - ln(1.0 - x);

predicate float_in_reif(var float: x, float: l, float: u, var bool: r) =
  r <-> if l = u then x = l else l <= x /\ x <= u endif;

predicate float_pow(var float: x, var float: y, var float: z) =
  if is_fixed(y) then
    if fix(y) = floor(fix(y)) then
      if fix(y) >= 0.0 then z = utvpi_power(x, floor(fix(y)))
      else z * utvpi_power(x, -floor(fix(y))) = 1.0 endif
    elseif fix(y) = 0.5 then z = sqrt(x)
    else utvpi_real_power(x, y, z) endif
  else utvpi_real_power(x, y, z) endif;

function var float: utvpi_power(var float: x, int: n) =
  if n = 0 then 1.0
  elseif n = 1 then x
  elseif n mod 2 = 1 then x * utvpi_power(x, n - 1)
  else let { var float: root = utvpi_power(x, n div 2) } in root * root endif;

predicate utvpi_real_power(var float: x, var float: y, var float: z) =
  let { var float: base = if x > 0.0 then x else 1.0 endif } in
  x >= 0.0 /\ (x > 0.0 \/ y >= 0.0) /\ z = if x > 0.0 \/ y = 0.0 then exp(y * ln(base)) else 0.0 endif;
