% The FlatZinc predicates that fzn-utvpi has beyond the standard ones. The solver guards each against empty
% arrays, repeated variables, any index offset and wide domains, so the bindings need not.

% a*x + b*y <= d, with a and b in -1..1.
predicate utvpi_le(int: a, var int: x, int: b, var int: y, int: d);
predicate utvpi_le_reif(int: a, var int: x, int: b, var int: y, int: d, var bool: r);
predicate utvpi_le_all(array[int] of int: a, array[int] of var int: x,
                       array[int] of int: b, array[int] of var int: y, array[int] of int: d);

% No duration is negative, and no two present tasks overlap. A task of length 0 may lie inside another
% unless `strict`.
predicate utvpi_disjunctive(array[int] of var int: s, array[int] of var int: d,
                            array[int] of var bool: present, bool: strict);

% No duration or demand is negative, and at no time do the present tasks need more than b. So b >= 0, unless
% the arrays are empty.
predicate utvpi_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r,
                           array[int] of var bool: present, var int: b);

% One call flattens much faster than the disjunction that it stands for.
predicate utvpi_zero_unless(var bool: present, var int: value);

% The whole lasts from the first start to the last end of the present parts. With none, it is absent and has
% length 0. In an alternative, at most one part is present.
predicate utvpi_span(var int: s0, var int: d0, var bool: present0,
                     array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present);
predicate utvpi_alternative(var int: s0, var int: d0, var bool: present0,
                            array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present);

% The present tasks last at least 1 and run one at a time, with a setup between neighbours. Kinds count from 0,
% and the setups are a square with a row for each kind that comes first.
predicate utvpi_setups(array[int] of var int: start, array[int] of var int: duration,
                       array[int] of var bool: present, array[int] of int: kind, array[int] of int: setup);

% utvpi_between_breaks and utvpi_paused_by_breaks of utvpi.mzn, if the task is present.
predicate utvpi_calendar(array[int] of int: from, array[int] of int: to,
                         var bool: present, var int: start, var int: duration);
predicate utvpi_pausing_calendar(array[int] of int: from, array[int] of int: to,
                                 var bool: present, var int: start, var int: work, var int: end);

predicate utvpi_all_different_except(array[int] of var int: x, int: exempt);

% Gecode's predicates. An argument named `first` is the first index of an array.
predicate gecode_int_lin_le(array[int] of int: a, array[int] of var int: x, int: c);
predicate gecode_int_lin_le_reif(array[int] of int: a, array[int] of var int: x, int: c, var bool: r);
predicate gecode_array_bool_and(array[int] of var bool: x, var bool: r);
predicate gecode_int_pow(var int: x, int: y, var int: z);

predicate gecode_all_different_int(array[int] of var int: x);
predicate gecode_all_equal_int(array[int] of var int: x);
predicate gecode_increasing_int(array[int] of var int: x);
predicate gecode_decreasing_int(array[int] of var int: x);
predicate gecode_increasing_bool(array[int] of var bool: x);
predicate gecode_decreasing_bool(array[int] of var bool: x);
predicate gecode_array_int_lt(array[int] of var int: x, array[int] of var int: y);
predicate gecode_array_int_lq(array[int] of var int: x, array[int] of var int: y);
predicate gecode_array_bool_lt(array[int] of var bool: x, array[int] of var bool: y);
predicate gecode_array_bool_lq(array[int] of var bool: x, array[int] of var bool: y);
predicate gecode_sort(array[int] of var int: x, array[int] of var int: sorted);
predicate gecode_precede(array[int] of var int: x, int: earlier, int: later);

predicate gecode_among(var int: n, array[int] of var int: x, set of int: values);
predicate gecode_at_least_int(int: n, array[int] of var int: x, int: value);
predicate gecode_at_most_int(int: n, array[int] of var int: x, int: value);
predicate gecode_count(array[int] of var int: x, var int: value, var int: n);
predicate gecode_count_reif(array[int] of var int: x, var int: value, var int: n, var bool: r);
predicate gecode_nvalue(var int: n, array[int] of var int: x);
predicate gecode_member_int(array[int] of var int: x, var int: y);
predicate gecode_member_int_reif(array[int] of var int: x, var int: y, var bool: r);
predicate gecode_member_bool(array[int] of var bool: x, var bool: y);
predicate gecode_member_bool_reif(array[int] of var bool: x, var bool: y, var bool: r);
predicate gecode_global_cardinality(array[int] of var int: x, array[int] of int: cover,
                                    array[int] of var int: counts);
predicate gecode_global_cardinality_closed(array[int] of var int: x, array[int] of int: cover,
                                           array[int] of var int: counts);
predicate gecode_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover,
                                           array[int] of int: least, array[int] of int: most);
predicate gecode_global_cardinality_low_up_closed(array[int] of var int: x, array[int] of int: cover,
                                                  array[int] of int: least, array[int] of int: most);
predicate gecode_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
                                  array[int] of int: weight, int: first);
predicate gecode_nooverlap(array[int] of var int: x, array[int] of var int: width,
                           array[int] of var int: y, array[int] of var int: height);

predicate gecode_maximum_arg_int_offset(array[int] of var int: x, int: first, var int: i);
predicate gecode_minimum_arg_int_offset(array[int] of var int: x, int: first, var int: i);
predicate gecode_maximum_arg_bool_offset(array[int] of var bool: x, int: first, var int: i);
predicate gecode_minimum_arg_bool_offset(array[int] of var bool: x, int: first, var int: i);
predicate gecode_circuit(int: first, array[int] of var int: next);
predicate gecode_inverse_offsets(array[int] of var int: f, int: first_of_g,
                                 array[int] of var int: g, int: first_of_f);

predicate gecode_regular(array[int] of var int: x, int: states, int: symbols, array[int] of int: next,
                         int: start, set of int: accepting);
predicate gecode_table_int(array[int] of var int: x, array[int] of int: cells);
predicate gecode_table_int_reif(array[int] of var int: x, array[int] of int: cells, var bool: r);
predicate gecode_table_bool(array[int] of var bool: x, array[int] of bool: cells);
predicate gecode_table_bool_reif(array[int] of var bool: x, array[int] of bool: cells, var bool: r);

predicate gecode_disjoint(var set of int: s, var set of int: t);
predicate gecode_array_set_union(array[int] of var set of int: x, var set of int: all);
predicate gecode_array_set_partition(array[int] of var set of int: x, var set of int: all);
predicate gecode_array_set_element_union(var set of int: chosen, array[int] of var set of int: x,
                                         var set of int: all);
predicate gecode_set_weights(array[int] of int: members, array[int] of int: weights, var set of int: s,
                             var int: total);
predicate gecode_link_set_to_booleans(var set of int: s, array[int] of var bool: b, int: first);
predicate gecode_int_set_channel(array[int] of var int: x, int: first_of_x,
                                 array[int] of var set of int: y, int: first_of_y);
predicate gecode_inverse_set(array[int] of var set of int: f, array[int] of var set of int: g,
                             int: first_of_f, int: first_of_g);
predicate gecode_range(array[int] of var int: x, int: first, var set of int: s, var set of int: t);
predicate gecode_precede_set(array[int] of var set of int: x, int: earlier, int: later);

function int: utvpi_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

test utvpi_repeats(array[int] of int: values) = card(array2set(values)) < length(values);
