% One crane cannot make three lifts while the road is closed. Run it with --explain --keep-paths.
include "disjunctive.mzn";
array[1..4] of int: minutes = [45, 40, 35, 20];
array[1..4] of var 0..1440: lift;
var 0..1440: closure;

constraint :: "the road is closed first" forall(i in 1..3)(closure <= lift[i]);
constraint :: "it opens again after 100 minutes" forall(i in 1..3)(lift[i] + minutes[i] <= closure + 100);
constraint :: "one crane" disjunctive(lift, minutes);
constraint :: "the roof comes last" forall(i in 1..3)(lift[i] + minutes[i] <= lift[4]);

solve satisfy;
