// An item of an array at a variable index.
#pragma once

#include <optional>

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

/// result = items[index], counting from 1. Calls with one `key` have the same items.
void encode_element(Encoder& encoder, View index, const Views& items, View result,
                    std::optional<int> key = {});

}  // namespace utvpi::detail::solver
