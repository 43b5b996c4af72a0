% MiniZinc reads this file from version 2.7.1 on.

include "utvpi_half_reified.mzn";

% This file hides the standard one, so it must define these. A half is rounded away from 0.
predicate float_floor(var float: x, var int: y) = x >= y /\ x < y + 1;
predicate float_ceil(var float: x, var int: y) = x <= y /\ x > y - 1;
predicate float_round(var float: x, var int: y) =
  x >= y - 0.5 /\ x <= y + 0.5 /\ (y < 0 \/ x < y + 0.5) /\ (y > 0 \/ x > y - 0.5);
