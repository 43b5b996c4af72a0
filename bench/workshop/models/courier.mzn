% Same-day couriers: one van collects each parcel and later drops it, both within time windows.
% The cost is the distance driven, and a fee for each van that goes out.
include "globals.mzn";
int: parcels;
int: vans;
int: payload;
int: van_fee;
int: day_end;

set of int: PICKUP = 1..parcels;  % parcel p is dropped at node parcels + p
set of int: CALL = 1..2 * parcels;
set of int: OUT = 2 * parcels + 1..2 * parcels + vans;
set of int: HOME = 2 * parcels + vans + 1..2 * parcels + 2 * vans;
set of int: NODE = 1..2 * parcels + 2 * vans;
array[NODE] of int: demand;  % negative at a drop
array[NODE] of int: handling;
array[NODE] of int: earliest;
array[NODE] of int: latest;
array[NODE, NODE] of int: drive;

array[NODE] of var NODE: next;
array[NODE] of var 1..vans: van;
array[NODE] of var 0..payload: load;  % on arrival
array[NODE] of var 0..day_end: served;

constraint circuit(next);
constraint forall(v in 1..vans)(
  let { int: out = min(OUT) + v - 1; int: home = min(HOME) + v - 1 } in
  van[out] = v /\ van[home] = v /\ load[out] = 0 /\ served[out] = 0 /\
  next[home] = if v = vans then min(OUT) else out + 1 endif);
constraint forall(i in CALL union OUT)(van[next[i]] = van[i]);
constraint forall(i in CALL union OUT)(load[next[i]] = load[i] + demand[i]);
constraint forall(i in CALL union OUT)(served[next[i]] >= served[i] + handling[i] + drive[i, next[i]]);
constraint forall(i in CALL)(served[i] in earliest[i]..latest[i]);
constraint forall(p in PICKUP)(van[p] = van[parcels + p] /\ served[p] < served[parcels + p]);

var int: objective = sum(i in CALL union OUT)(drive[i, next[i]]) + van_fee * sum(i in OUT)(next[i] in CALL);
solve minimize objective;
