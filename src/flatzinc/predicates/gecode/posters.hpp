// A *poster* posts one constraint to a Gecode space. These are for the predicates that Gecode's own FlatZinc
// posters get wrong or lack. This header includes no Gecode, so the table compiles quickly.
#pragma once

#include <cstdint>

#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

/// Hands a constraint to Gecode's own FlatZinc registry.
void post_through_registry(const Posting& posting);
/// The same under the name `count`, which is the only one that Gecode 6.2 has for `count_eq`.
void post_count(const Posting& posting);
/// Narrows by the row's `bounds`, and tests its meaning once all is fixed. It takes no set or float
/// variables.
void post_by_meaning(const Posting& posting);

// linear.cpp
void post_linear_form(const Posting& p);

// builtins.cpp
void post_exclusive_or(const Posting& p);
void post_clause(const Posting& p);
void post_all_if(const Posting& p);
void post_assumptions(const Posting& p);
void post_product(const Posting& p);
void post_quotient(const Posting& p);
void post_remainder(const Posting& p);
void post_power(const Posting& p);
void post_extremum(const Posting& p);

// scheduling.cpp
void post_resource(const Posting& p);
void post_machines(const Posting& p);
void post_rectangles(const Posting& p);

// setups_and_calendars.cpp
void post_setups(const Posting& p);
void post_between_breaks(const Posting& p);
void post_paused_by_breaks(const Posting& p);

// optional.cpp
void post_zero_unless(const Posting& p);
void post_span(const Posting& p);
void post_alternative(const Posting& p);

// counting.cpp
void post_cardinalities(const Posting& p, bool closed);
void post_among(const Posting& p);
void post_among_seq(const Posting& p);
void post_bin_packing(const Posting& p);

// globals.cpp
void post_all_different(const Posting& p);
void post_all_different_except(const Posting& p);
void post_all_different_with_offsets(const Posting& p);
void post_all_equal(const Posting& p);
void post_value_count(const Posting& p);
void post_membership(const Posting& p, bool boolean);
Poster table_poster(bool boolean);
void post_regular(const Posting& p);
void post_value_precedence(const Posting& p);
void post_monotone_booleans(const Posting& p, bool rising);
void post_sort(const Posting& p);
void post_inverse(const Posting& p);
void post_circuit(const Posting& p);
void post_subcircuit(const Posting& p);
void post_circuit_with_costs(const Posting& p);
void post_arg_extremum(const Posting& p, bool boolean, bool greatest);

// sets.cpp
enum class SetRelation : std::uint8_t { Equal, Unequal, Less, AtMost, Subset, Superset, Disjoint };
enum class SetOperation : std::uint8_t { Union, Intersection, Difference };
Poster set_relation_poster(SetRelation relation);
Poster set_operation_poster(SetOperation operation);
void post_set_membership(const Posting& p);
void post_set_size(const Posting& p);
void post_set_weights(const Posting& p);
void post_set_element(const Posting& p);
void post_intersection_in_universe(const Posting& p);
void post_set_sequence(const Posting& p);
void post_set_precedence(const Posting& p);
void post_link_to_booleans(const Posting& p);
void post_int_set_channel(const Posting& p);
void post_range(const Posting& p);
void post_inverse_sets(const Posting& p);

// floats.cpp
enum class FloatFunction : std::uint8_t { Square, Exp, Ln, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan };
/// Of two floats, or of a sum and a constant.
Poster float_comparison_poster();
Poster float_function_poster(FloatFunction function);
/// Of two floats, or of an array.
Poster float_extremum_poster(bool greatest);
void post_integer_as_float(const Posting& p);
void post_float_sum(const Posting& p);
void post_float_multiplication(const Posting& p);
void post_float_quotient(const Posting& p);
void post_float_root(const Posting& p);
void post_float_magnitude(const Posting& p);
void post_float_element(const Posting& p);

}  // namespace utvpi::detail::flatzinc
