// Which file a path stands for.
#pragma once

#include <filesystem>

#include "flatzinc/options.hpp"

namespace utvpi::detail::flatzinc {

/// The file that writing to `path` would change or create: absolute, and with all links followed.
std::filesystem::path file_behind(const std::filesystem::path& path, std::error_code& error);

/// Throws std::runtime_error if the command would write over a file that it reads or keeps.
void refuse_overwriting(const Options& options);

}  // namespace utvpi::detail::flatzinc
