// The largest input that the reader takes. docs/library.md states the same figures.
#pragma once

#include <cstddef>

#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {

inline constexpr std::size_t kTextLimit = 4'000'000'000;  // bytes; it keeps every index within 32 bits
inline constexpr int kVariableLimit = 50'000'000;
inline constexpr int kNestingLimit = 1000;

inline void check_text_size(std::size_t size) {
  if (size > kTextLimit) {
    throw InputError("the input is larger than the limit of " + std::to_string(kTextLimit) + " bytes");
  }
}

}  // namespace utvpi::detail::flatzinc
