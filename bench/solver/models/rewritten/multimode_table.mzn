% Multi-mode project, with a table that ties the duration and demands of a task, and end variables.
include "globals.mzn";
int: tasks;
array[1..4] of int: capacity;
array[1..tasks, 1..3] of int: length;
array[1..4, 1..tasks, 1..3] of int: demand;
array[1..tasks] of set of int: successors;

int: horizon = sum(t in 1..tasks)(max(length[t, ..]));
array[1..tasks] of var 0..horizon: start;
array[1..tasks] of var 0..horizon: end;
array[1..tasks] of var 0..max(length): duration;
array[1..4, 1..tasks] of var 0..max(demand): need;
var int: objective = start[tasks];

constraint forall(t in 1..tasks)(
  end[t] = start[t] + duration[t] /\
  table([duration[t]] ++ need[.., t],
        array2d(1..3, 1..5, [if r = 0 then length[t, m] else demand[r, t, m] endif | m in 1..3, r in 0..4])));
constraint forall(a in 1..tasks, b in successors[a])(end[a] <= start[b]);
constraint forall(r in 1..2)(cumulative(start, duration, need[r, ..], capacity[r]));
constraint forall(r in 3..4)(sum(need[r, ..]) <= capacity[r]);

solve minimize objective;
