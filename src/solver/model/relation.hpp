// How a sum compares with a constant.
#pragma once

#include <cstdint>

namespace utvpi::detail::solver {

enum class Relation : std::uint8_t { AtMost, Equal, Unequal };

}  // namespace utvpi::detail::solver
