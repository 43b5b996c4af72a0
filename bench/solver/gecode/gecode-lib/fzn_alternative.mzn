% MiniZinc 2.6.4 aborts on its own decomposition when a solution is given back as data.
predicate fzn_alternative(var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d) =
  count(x in s)(occurs(x)) = occurs(s0) /\ (occurs(s0) \/ d0 = 0) /\
  forall(i in index_set(s))(if occurs(s[i]) then deopt(s[i]) = deopt(s0) /\ d[i] = d0 else true endif);
