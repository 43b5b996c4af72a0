% Side constraint: what is spent of the first budget costs too, at a thousandth of a day for each unit.
% Its objective is its own.
include "cumulative.mzn";
int: tasks;
array[1..4] of int: capacity;
array[1..tasks, 1..3] of int: length;
array[1..4, 1..tasks, 1..3] of int: demand;
array[1..tasks] of set of int: successors;

array[1..tasks] of var 1..3: mode;
array[1..tasks] of var 0..sum(t in 1..tasks)(max(length[t, ..])): start;
var int: objective = 1000 * start[tasks] + sum(t in 1..tasks)(demand[3, t, mode[t]]);

constraint forall(a in 1..tasks, b in successors[a])(start[a] + length[a, mode[a]] <= start[b]);
constraint forall(r in 1..2)(
  cumulative(start, [length[t, mode[t]] | t in 1..tasks], [demand[r, t, mode[t]] | t in 1..tasks], capacity[r]));
constraint forall(r in 3..4)(sum(t in 1..tasks)(demand[r, t, mode[t]]) <= capacity[r]);

solve minimize objective;
