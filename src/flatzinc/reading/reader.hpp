// Reads FlatZinc text into a checked Model.
#pragma once

#include <string_view>

#include "flatzinc/input_error.hpp"
#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Every constraint of the result is a known predicate, with arguments of the right types and lengths.
/// Throws InputError.
Model read_model(std::string_view text);

}  // namespace utvpi::detail::flatzinc
