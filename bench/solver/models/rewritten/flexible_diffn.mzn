% Flexible job shop, as rectangles whose row and width are looked up by the option.
include "diffn.mzn";
int: machines;
array[int] of int: job;             % of each operation, in the order of work
array[int] of set of int: options;  % of each operation
array[int] of int: machine;         % of each option
array[int] of int: time;

set of int: Operation = index_set(job);
set of int: Option = index_set(machine);
int: horizon = sum(o in Operation)(max(a in options[o])(time[a]));

array[Operation] of var 0..horizon: start;
array[Operation] of var 1..max(o in Operation)(card(options[o])): pick;
array[Operation] of var int: place = [[machine[a] | a in options[o]][pick[o]] | o in Operation];
array[Operation] of var int: length = [[time[a] | a in options[o]][pick[o]] | o in Operation];
var int: objective = max(o in Operation)(start[o] + length[o]);

constraint forall(o in Operation where o > 1 /\ job[o - 1] = job[o])(start[o - 1] + length[o - 1] <= start[o]);
constraint diffn(start, place, length, [1 | o in Operation]);

solve minimize objective;
