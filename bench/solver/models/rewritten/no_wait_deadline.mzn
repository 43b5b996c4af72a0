% Side constraint: every tenth job has a deadline, which it meets if those jobs run first, one by one.
include "no_wait.mzn";

constraint forall(j in 1..jobs where j mod 10 = 3)(
  start[j, stages] + length[j, stages] <= sum(i in 1..j where i mod 10 = 3)(sum(length[i, ..])) + sum(length[.., 1]) div 4);
