// The file that keeps a run's best solution and bound. All faults throw std::runtime_error, which names it.
#pragma once

#include <string>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {

Progress read_checkpoint(const std::string& path, const Model& model, std::uint64_t digest);

class CheckpointFile {
 public:
  /// A file that is there already must be a checkpoint of this model.
  CheckpointFile(std::string path, const Model& model, std::uint64_t digest);

  /// Replaces the file atomically, if the solution or the bound is better than what it holds.
  void keep(Progress progress);

 private:
  void write(const Progress& progress) const;

  const std::string path_;
  const Model& model_;
  const std::uint64_t digest_;
  bool keeps_bound_;
  Progress kept_;
};

}  // namespace utvpi::detail::flatzinc
