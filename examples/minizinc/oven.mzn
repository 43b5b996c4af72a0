include "disjunctive.mzn";
var 0..240: bread;  var 0..240: pie;  var 0..240: ready;  % minutes from now
constraint 60 <= bread /\ bread <= 75;                    % the dough must rise, but not for too long
constraint 40 <= pie;                                     % the apples arrive
constraint disjunctive([bread, pie], [45, 30]);           % there is one oven
constraint bread + 45 <= ready /\ pie + 50 <= ready;      % the pie also has to cool
solve minimize ready;
