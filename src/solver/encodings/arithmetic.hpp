// The integer functions that are not linear.
#pragma once

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

void encode_maximum(Encoder& encoder, View result, const Views& operands);
void encode_magnitude(Encoder& encoder, View x, View result);
/// The first greatest operand is at `position`, counted from 0.
void encode_first_greatest(Encoder& encoder, const Views& operands, View position);
void encode_product(Encoder& encoder, View x, View y, View product);
/// These two round towards 0.
void encode_quotient(Encoder& encoder, View x, View y, View quotient);
void encode_remainder(Encoder& encoder, View x, View y, View remainder);
/// A negative exponent gives 1 div base ^ -exponent.
void encode_power(Encoder& encoder, View base, View exponent, View power);

}  // namespace utvpi::detail::solver
