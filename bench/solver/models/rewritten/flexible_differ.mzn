% Side constraint: the second operation of a job avoids the machine of the first, if it has a choice.
include "flexible.mzn";

constraint forall(o in Operation where o > 1 /\ job[o - 1] = job[o] /\ (o = 2 \/ job[max(1, o - 2)] != job[o])
                                       /\ card({machine[a] | a in options[o]}) > 1)(
  forall(a in options[o - 1], b in options[o] where machine[a] = machine[b])(absent(run[a]) \/ absent(run[b])));
