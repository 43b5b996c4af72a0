% The builtins that fzn-utvpi routes or lacks. The half-reified ones are in utvpi_half_reified.mzn.

include "utvpi_optional.mzn";
include "utvpi_routing.mzn";

% Without a body, MiniZinc 2.6.4 splits `c -> a /\ b` itself, and loses an implication if `a` is fixed later.
predicate array_bool_and(array[int] of var bool: xs, var bool: b) = gecode_array_bool_and(xs, b);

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
