predicate fzn_sum_set(array[int] of int: members, array[int] of int: weights, var set of int: s,
                      var int: total) =
  gecode_set_weights(members, weights, s, total);
