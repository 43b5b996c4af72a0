// Constraints on the order of values, and on permutations. Positions and nodes count from 0.
#pragma once

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

/// x comes before y in a dictionary or, if it is not `strict`, may be the same.
void encode_lex_order(Encoder& encoder, const Views& x, const Views& y, bool strict);
/// `later` occurs only after `earlier` has.
void encode_value_precedence(Encoder& encoder, const Views& items, Weight earlier, Weight later);
void encode_sorted(Encoder& encoder, const Views& items, const Views& sorted);
void encode_inverse(Encoder& encoder, const Views& x, const Views& y);
/// Unless it must visit `every_node`, a node may stay out by being its own successor.
void encode_circuit(Encoder& encoder, const Views& next, bool every_node);

}  // namespace utvpi::detail::solver
