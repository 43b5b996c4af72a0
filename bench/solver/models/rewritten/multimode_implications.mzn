% Multi-mode project, in which a mode implies a duration and demands, with a search annotation.
include "cumulative.mzn";
int: tasks;
array[1..4] of int: capacity;
array[1..tasks, 1..3] of int: length;
array[1..4, 1..tasks, 1..3] of int: demand;
array[1..tasks] of set of int: successors;

array[1..tasks] of var 1..3: mode;
array[1..tasks] of var 0..sum(t in 1..tasks)(max(length[t, ..])): start;
array[1..tasks] of var 0..max(length): takes;
array[1..4, 1..tasks] of var 0..max(demand): uses;
var int: objective = max(t in 1..tasks)(start[t] + takes[t]);

constraint forall(t in 1..tasks, m in 1..3)(
  mode[t] = m -> takes[t] = length[t, m] /\ forall(r in 1..4)(uses[r, t] = demand[r, t, m]));
constraint forall(a in 1..tasks, b in successors[a])(start[a] + takes[a] <= start[b]);
constraint forall(r in 1..2)(cumulative(start, takes, uses[r, ..], capacity[r]));
constraint forall(r in 3..4)(sum(uses[r, ..]) <= capacity[r]);

solve :: seq_search([int_search(start, smallest, indomain_min),
                     int_search(mode, input_order, indomain_min)]) minimize objective;
