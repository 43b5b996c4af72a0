// Constraints that count values, or sum by value.
#pragma once

#include <optional>

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

void encode_all_different(Encoder& encoder, const Views& items, std::optional<Weight> exempt = {});
/// So many of the literals hold.
void encode_count(Encoder& encoder, const Literals& literals, View count,
                  Encoder::Control control = Encoder::kAlways);
/// For each item, whether it has that value.
Literals occurrences(Encoder& encoder, const Views& items, View value);
/// Each value of the cover, which may repeat, occurs as often as its count says.
void encode_cardinalities(Encoder& encoder, const Views& items, const std::vector<Weight>& cover,
                          const Views& counts);
/// The items have `count` distinct values.
void encode_value_count(Encoder& encoder, const Views& items, View count);
/// Bins count from 0.
void encode_bin_packing(Encoder& encoder, const Views& loads, const Views& bins,
                        const std::vector<Weight>& weights);

}  // namespace utvpi::detail::solver
