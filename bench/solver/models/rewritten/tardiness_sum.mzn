% Side constraint: the first four jobs end no later in sum than if they ran first, one by one.
include "tardiness.mzn";

set of int: Rushed = 1..min(4, jobs);
constraint sum(j in Rushed)(start[j, stages] + length[j, stages]) <= sum(j in Rushed, i in 1..j)(sum(length[i, ..]));
