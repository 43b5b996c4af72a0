// The format of a checkpoint, which docs/cluster.md describes.
#pragma once

#include <stdexcept>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

/// `what()` completes a sentence about the file.
struct BadCheckpoint : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// `digest` is that of the model's text.
std::string format_checkpoint(const Model& model, std::uint64_t digest, const Progress& progress);
/// Throws BadCheckpoint. The solution is checked.
Progress parse_checkpoint(const Model& model, std::uint64_t digest, std::string_view text);

}  // namespace utvpi::detail::flatzinc
