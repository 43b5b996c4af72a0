// --processes: runs fzn-utvpi-mpi through a launcher, and waits for it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "flatzinc/options.hpp"

namespace utvpi::detail::flatzinc {

/// `words` are this program's arguments. Returns the exit status, or throws std::runtime_error if nothing
/// could start.
int launch_processes(const Options& options, std::span<const std::string_view> words);

/// Encodes the arguments as one word of hex digits, since a launcher may take some as its own flags or pass
/// them through a shell.
std::string wrap_words(std::span<const std::string_view> words);
/// Words that are not wrapped stay as they are.
std::vector<std::string> unwrap_words(std::span<const std::string_view> words);

}  // namespace utvpi::detail::flatzinc
