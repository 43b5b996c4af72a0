predicate fzn_sum_set(array[int] of int: values, array[int] of int: weights, var set of int: selected,
                      var int: total) =
  gecode_set_weights(values, weights, selected, total);
