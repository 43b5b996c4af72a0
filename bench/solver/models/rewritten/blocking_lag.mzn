% Side constraint: a job blocks a machine for no longer than the longest operation takes.
include "blocking.mzn";

constraint forall(j in 1..jobs, k in 1..machines)(held[j, k] <= length[j, k] + max(length));
