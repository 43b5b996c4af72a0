% Gecode's own annotations and predicates, for models that were written for it.

% Choices of a variable: by accumulated failure count, by how often it is pruned (each also relative to the
% size of its domain), and at random.
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation random;

% Gives each variable one value, and tries no other.
annotation int_assign(array[int] of var int: x, ann: value_choice);

% The search for the variables of one type that no other annotation names.
annotation int_default_search(ann: variable_choice, ann: value_choice);
annotation bool_default_search(ann: variable_choice, ann: value_choice);
annotation set_default_search(ann: variable_choice, ann: value_choice);
annotation float_default_search(ann: variable_choice, ann: value_choice);

% Neighbourhood search that starts from given values.
annotation relax_and_reconstruct(array[int] of var int: x, int: percent_kept, array[int] of int: start);

% `result` is the intersection, or the disjoint union, of the sets x[i] with i in `chosen`. The intersection
% of no sets is `universe`.
predicate gecode_array_set_element_intersect(var set of int: chosen, array[int] of var set of int: x,
                                             var set of int: result);
predicate gecode_array_set_element_intersect_in(var set of int: chosen, array[int] of var set of int: x,
                                                var set of int: result, set of int: universe);
predicate gecode_array_set_element_partition(var set of int: chosen, array[int] of var set of int: x,
                                             var set of int: result);

% In each `window` neighbours of x, between `least` and `most` take one of the values.
predicate gecode_among_seq_int(array[int] of var int: x, set of int: values, int: window,
                               int: least, int: most);
predicate gecode_among_seq_bool(array[int] of var bool: x, bool: value, int: window, int: least, int: most);
predicate among_seq(array[int] of var int: x, set of int: values, int: window, int: least, int: most) =
  gecode_among_seq_int(x, values, window, least, most);
predicate among_seq(array[int] of var bool: x, bool: value, int: window, int: least, int: most) =
  gecode_among_seq_bool(x, value, window, least, most);

% `next` is a circuit. `matrix` lists the cost of each step, row by row. The gecode_ forms count nodes from 0.
predicate gecode_circuit_cost(array[int] of int: matrix, array[int] of var int: next, var int: total);
predicate gecode_circuit_cost_array(array[int] of int: matrix, array[int] of var int: next,
                                    array[int] of var int: costs, var int: total);
predicate circuit_cost(array[int] of int: matrix, array[int] of var int: next, var int: total) =
  gecode_circuit_cost(matrix, [node - min(index_set(next)) | node in next], total);
predicate circuit_cost_array(array[int] of int: matrix, array[int] of var int: next,
                             array[int] of var int: costs, var int: total) =
  gecode_circuit_cost_array(matrix, [node - min(index_set(next)) | node in next], costs, total);

% disjunctive_strict and cumulative, with fixed durations and with a Boolean for each optional task.
predicate gecode_schedule_unary(array[int] of var int: s, array[int] of int: d) =
  utvpi_disjunctive(s, d, [true | x in s], true);
predicate gecode_schedule_unary_optional(array[int] of var int: s, array[int] of int: d,
                                         array[int] of var bool: present) =
  utvpi_disjunctive(s, d, present, true);
predicate gecode_schedule_cumulative_optional(array[int] of var int: s, array[int] of int: d,
                                              array[int] of int: r, array[int] of var bool: present,
                                              int: capacity) =
  utvpi_cumulative(s, d, r, present, capacity);

% Comparisons of a sum of Booleans.
predicate bool_sum_eq(array[int] of var bool: x, var int: n) = sum(x) = n;
predicate bool_sum_ne(array[int] of var bool: x, var int: n) = sum(x) != n;
predicate bool_sum_le(array[int] of var bool: x, var int: n) = sum(x) <= n;
predicate bool_sum_lt(array[int] of var bool: x, var int: n) = sum(x) < n;
predicate bool_sum_ge(array[int] of var bool: x, var int: n) = sum(x) >= n;
predicate bool_sum_gt(array[int] of var bool: x, var int: n) = sum(x) > n;
