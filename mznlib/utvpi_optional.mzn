% Gives each optional integer one value.
%
% MiniZinc before 2.8 remembers the value of x under the pair of x and its presence. Once the presence is
% fixed or merged, as by `constraint occurs(x)`, that pair is a new one and deopt(x) makes a second variable.
% The constraints then hold of one variable, and the output shows the other.
%
% This takes the place of MiniZinc's function, and remembers the value under x alone. It is generic because
% the same signature would be refused as a second definition. Later versions never call it.
function var int: deopt_internal_int(var opt $T: x, var bool: present) :: promise_total =
  let {
    var int: value = utvpi_value_of(x);
    constraint utvpi_zero_when_absent(x, present, value);
  } in value;

function var int: utvpi_value_of(var opt int: x) :: promise_total =
  let { var if mzn_check_absent_zero() then dom(x) union {0} else dom(x) endif: value } in value;

% MiniZinc's decompositions rely on this.
predicate utvpi_zero_when_absent(var opt int: x, var bool: present, var int: value) =
  if not mzn_check_absent_zero() then true
  elseif had_zero(x) then utvpi_zero_unless(present, value)
  else present <-> value != 0 endif;

% MiniZinc looks a call up again when x turns out not to be optional, and would then choose the generic forms.
function var int: utvpi_value_of(var int: x) = x;
predicate utvpi_zero_when_absent(var int: x, var bool: present, var int: value) = present;

% These let the generic function pass the type check. Calls go to those above.
function var int: utvpi_value_of(var opt $T: x) = abort("not an optional integer");
predicate utvpi_zero_when_absent(var opt $T: x, var bool: present, var int: value) =
  abort("not an optional integer");

% deopt is undefined for a value that is known to be absent, which would make the whole call false.
% is_fixed(x) cannot tell: in 2.6.4 it holds for a `var opt 2..2`.
function var int: utvpi_deopt(var opt int: x) =
  if not is_fixed(occurs(x)) then deopt(x) elseif fix(occurs(x)) then deopt(x) else 0 endif;
