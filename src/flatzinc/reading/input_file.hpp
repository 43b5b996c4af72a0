// The text of a file.
#pragma once

#include <string>

#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {

/// The path "-" stands for standard input. Throws InputError.
std::string read_file(const std::string& path);

}  // namespace utvpi::detail::flatzinc
