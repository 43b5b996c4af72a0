% A container quay: each ship gets a stretch of it, a time and a number of cranes. More cranes work faster.
% The cost is of hours in port, late departures, distance from the ship's yard block, and crane hours.
include "diffn.mzn";
include "cumulative.mzn";
int: S;
int: quay_length;  % in bollards
int: total_cranes;
int: H;            % hours
array[1..S] of int: eta;
array[1..S] of int: etd;
array[1..S] of int: loa;        % length, with clearance
array[1..S] of int: deep_from;  % the first bollard with enough water
array[1..S] of int: yard;       % the best position
array[1..S] of int: min_cranes;
array[1..S] of int: max_cranes;
array[1..S, int] of int: hours; % by the number of cranes
array[1..S] of int: port_rate;
array[1..S] of int: demurrage;
int: haul_rate;
int: crane_rate;

array[1..S] of var 0..quay_length: pos;
array[1..S] of var 0..H: moor;
array[1..S] of var 1..total_cranes: cranes;
array[1..S] of var int: stay = [hours[s, cranes[s]] | s in 1..S];
array[1..S] of var 0..H: sail = [moor[s] + stay[s] | s in 1..S];

constraint forall(s in 1..S)(
  moor[s] >= eta[s] /\ pos[s] >= deep_from[s] /\ pos[s] + loa[s] <= quay_length /\
  cranes[s] >= min_cranes[s] /\ cranes[s] <= max_cranes[s]);
constraint diffn(moor, pos, stay, loa);
constraint cumulative(moor, stay, cranes, total_cranes);

var int: objective = sum(s in 1..S)(
  port_rate[s] * (sail[s] - eta[s]) + demurrage[s] * max(0, sail[s] - etd[s]) +
  haul_rate * abs(pos[s] - yard[s]) + crane_rate * cranes[s] * stay[s]);
solve minimize objective;
