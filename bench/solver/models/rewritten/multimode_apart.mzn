% Side constraint: every seventh task shares one crane with the task after it, so they do not overlap.
include "multimode.mzn";

constraint forall(t in 1..tasks - 1 where t mod 7 = 2)(
  start[t] + length[t, mode[t]] <= start[t + 1] \/ start[t + 1] + length[t + 1, mode[t + 1]] <= start[t]);
