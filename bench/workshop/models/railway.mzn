% Dispatching on a single track: trains can meet and overtake only in stations, which have few tracks.
% The cost is each train's time from its planned departure to its arrival, by priority.
include "cumulative.mzn";
int: trains;
int: blocks;     % block b joins stations b and b + 1
int: headway;
int: max_delay;
set of int: Train = 1..trains;
set of int: Block = 1..blocks;
array[Train] of bool: eastbound;
array[Train] of int: planned;
array[Train] of int: priority;
array[Train, Block] of int: run;
array[Train, 2..blocks] of int: dwell;
array[2..blocks] of int: tracks;

array[Train] of int: limit = [planned[t] + sum(run[t, ..]) + sum(dwell[t, ..]) + max_delay | t in Train];
array[Train, Block] of var 0..max(limit): enter;

function var int: leave(Train: t, Block: b) = enter[t, b] + run[t, b];
function var int: arrival(Train: t, int: station) = leave(t, if eastbound[t] then station - 1 else station endif);
function var int: departure(Train: t, int: station) = enter[t, if eastbound[t] then station else station - 1 endif];
function int: origin(Train: t) = if eastbound[t] then 1 else blocks + 1 endif;
function int: terminus(Train: t) = blocks + 2 - origin(t);
array[Train, 2..blocks] of var 0..max(dwell) + max_delay: stands =
  array2d(Train, 2..blocks, [departure(t, s) - arrival(t, s) | t in Train, s in 2..blocks]);

constraint forall(t in Train)(departure(t, origin(t)) >= planned[t] /\ arrival(t, terminus(t)) <= limit[t]);
constraint forall(t in Train, s in 2..blocks)(stands[t, s] >= dwell[t, s]);
constraint forall(t, u in Train where t < u /\ planned[u] < limit[t] + headway /\ planned[t] < limit[u] + headway)(
  forall(b in Block)(leave(t, b) + headway <= enter[u, b] \/ leave(u, b) + headway <= enter[t, b]));
% A train that runs through takes a track for a minute.
constraint forall(s in 2..blocks)(
  cumulative([arrival(t, s) | t in Train], [stands[t, s] + 1 | t in Train], [1 | t in Train], tracks[s]));

var int: objective = sum(t in Train)(priority[t] * (arrival(t, terminus(t)) - planned[t]));
solve minimize objective;
