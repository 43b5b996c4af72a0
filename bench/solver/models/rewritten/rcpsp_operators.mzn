% Side constraint: each task needs an operator, and there are a few more than the resources keep busy.
include "rcpsp.mzn";

int: least_span = max(r in 1..resources)(sum(t in 1..tasks)(length[t] * demand[r, t]) div capacity[r]) + 1;
constraint cumulative(start, length, [1 | t in 1..tasks], sum(length) div least_span + 1);
