% Project scheduling, with a redundant either-or for each pair of tasks that cannot overlap.
include "cumulative.mzn";
int: tasks;
int: resources;
array[1..tasks] of int: length;
array[1..resources] of int: capacity;
array[1..resources, 1..tasks] of int: demand;
array[1..tasks] of set of int: successors;

array[1..tasks] of var 0..sum(length): start;
var 0..sum(length): objective;

constraint forall(t in 1..tasks)(start[t] + length[t] <= objective);
constraint forall(a in 1..tasks, b in successors[a])(start[a] + length[a] <= start[b]);
constraint forall(a, b in 1..tasks where a < b /\ length[a] * length[b] > 0
                  /\ exists(r in 1..resources)(demand[r, a] + demand[r, b] > capacity[r]))(
  start[a] + length[a] <= start[b] \/ start[b] + length[b] <= start[a]);
constraint forall(r in 1..resources)(cumulative(start, length, demand[r, ..], capacity[r]));

solve minimize objective;
