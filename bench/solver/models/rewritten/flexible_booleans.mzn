% Flexible job shop, with a Boolean for each option, which is its demand on the machine.
include "cumulative.mzn";
int: machines;
array[int] of int: job;             % of each operation, in the order of work
array[int] of set of int: options;  % of each operation
array[int] of int: machine;         % of each option
array[int] of int: time;

set of int: Operation = index_set(job);
set of int: Option = index_set(machine);
int: horizon = sum(o in Operation)(max(a in options[o])(time[a]));
array[Option] of int: operation = [o | o in Operation, a in options[o]];  % options are numbered in turn

array[Operation] of var 0..horizon: start;
array[Option] of var bool: chosen;
array[Operation] of var 0..horizon: end;
var int: objective = max(end);

constraint forall(o in Operation)(
  sum(a in options[o])(chosen[a]) = 1 /\ end[o] = start[o] + sum(a in options[o])(time[a] * chosen[a]));
constraint forall(o in Operation where o > 1 /\ job[o - 1] = job[o])(end[o - 1] <= start[o]);
constraint forall(m in 1..machines)(
  let { array[int] of int: on = [a | a in Option where machine[a] = m] } in
  if length(on) = 0 then true
  else cumulative([start[operation[a]] | a in on], [time[a] | a in on], [bool2int(chosen[a]) | a in on], 1) endif);

solve minimize objective;
