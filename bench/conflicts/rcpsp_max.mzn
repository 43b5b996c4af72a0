% A project with time lags and a deadline. The lags from each task have a name, and so has each resource.
include "cumulative.mzn";
int: tasks;
int: resources;
array[1..tasks] of int: length;
array[1..resources] of int: capacity;
array[1..resources, 1..tasks] of int: demand;
array[int, 1..3] of int: lag;  % from, to, least difference of their starts
int: deadline;

array[1..tasks] of var 0..sum(length) + sum(e in index_set_1of2(lag))(max(0, lag[e, 3])): start;
var 0..deadline: objective;

constraint forall(t in 1..tasks)(
  (forall(e in index_set_1of2(lag) where lag[e, 1] = t)(start[t] + lag[e, 3] <= start[lag[e, 2]]) /\
   start[t] + length[t] <= objective) :: "job \(t)");
constraint forall(r in 1..resources)(cumulative(start, length, demand[r, ..], capacity[r]) :: "resource \(r)");

solve minimize objective;
