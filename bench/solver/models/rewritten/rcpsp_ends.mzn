% Project scheduling, with end variables, and with only those tasks on a resource that use it.
include "cumulative.mzn";
int: tasks;
int: resources;
array[1..tasks] of int: length;
array[1..resources] of int: capacity;
array[1..resources, 1..tasks] of int: demand;
array[1..tasks] of set of int: successors;

array[1..tasks] of var 0..sum(length): start;
array[1..tasks] of var 0..sum(length): end;
var int: objective = max(end);

constraint forall(r in 1..resources)(
  let { set of int: Users = {t | t in 1..tasks where demand[r, t] > 0 /\ length[t] > 0} } in
  if card(Users) = 0 then true
  else cumulative([start[t] | t in Users], [length[t] | t in Users], [demand[r, t] | t in Users], capacity[r]) endif);
constraint forall(t in 1..tasks)(end[t] - start[t] = length[t]);
constraint forall(b in 1..tasks where exists(a in 1..tasks)(b in successors[a]))(
  start[b] >= max(a in 1..tasks where b in successors[a])(end[a]));

solve minimize objective;
