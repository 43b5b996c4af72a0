% Side constraint: in each group of three jobs, if the first precedes the second, so does the third.
include "setups.mzn";

constraint forall(j in 3..jobs where j mod 3 = 0)(start[j - 2, 1] < start[j - 1, 1] -> start[j, 1] < start[j - 1, 1]);
