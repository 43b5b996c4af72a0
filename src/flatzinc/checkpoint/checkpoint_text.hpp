// The format of a checkpoint, which docs/cluster.md describes.
#pragma once

#include <stdexcept>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// `what()` completes a sentence about the file.
struct BadCheckpoint : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A hash of the FlatZinc that ignores comment lines and the white space at the ends of lines.
std::uint64_t digest_of_model(std::string_view text);

std::string format_checkpoint(const Model& model, std::uint64_t digest, const Progress& progress);
/// Throws BadCheckpoint. The solution is checked.
Progress parse_checkpoint(const Model& model, std::uint64_t digest, std::string_view text);

}  // namespace utvpi::detail::flatzinc
