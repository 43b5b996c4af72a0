// How much memory the process has, and whether it is about to run out.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "flatzinc/control_groups.hpp"

namespace utvpi::detail::flatzinc {

/// The most that this process has held, in bytes.
std::int64_t peak_memory();

/// Linux grants more memory than it has, and then kills without warning. This tells when to stop before that.
class MemoryGuard {
 public:
  /// Reads the limits of the machine and of the process's control groups. `root` is where proc/ and sys/ are.
  explicit MemoryGuard(const std::filesystem::path& root = "/");

  /// `own` is what this process holds, in bytes.
  [[nodiscard]] bool is_short(std::int64_t own) const;

 private:
  struct LimitedGroup {
    ControlGroup group;
    std::int64_t limit;
  };

  std::int64_t installed_;
  std::vector<LimitedGroup> groups_;
};

}  // namespace utvpi::detail::flatzinc
