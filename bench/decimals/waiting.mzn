% Lorries wait for one ramp, each at its own fee for a minute.
include "disjunctive.mzn";
set of int: Job = 1..11;
array[Job] of var 0..900: t;
constraint disjunctive(t, [draw(j, 10, 50) | j in Job]);
constraint forall(j in Job)(t[j] >= draw(100 + j, 0, 150));
solve minimize sum(j in Job)(cents(draw(200 + j, 50, 600)) * (t[j] - draw(100 + j, 0, 150)));
