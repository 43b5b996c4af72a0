% Side constraint: between two stages, a job waits no longer than the longest operation takes.
include "hybrid_flow.mzn";

constraint forall(j in 1..jobs, k in 2..stages)(start[j, k] <= start[j, k - 1] + length[j, k - 1] + max(length));
