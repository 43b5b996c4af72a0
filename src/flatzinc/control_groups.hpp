// Linux's control groups, by which a container or a batch system limits a job.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace utvpi::detail::flatzinc {

struct ControlGroup {
  std::filesystem::path folder;
  bool unified;  // of version 2
};

/// This process's groups for a controller, such as "memory", and all their parents that it can see. `root` is
/// where proc/ and sys/ are.
std::vector<ControlGroup> find_control_groups(const std::filesystem::path& root, std::string_view controller);

/// The number after the word `label` in a file, or its first word if there is no label.
std::optional<std::int64_t> number_in_file(const std::filesystem::path& path, std::string_view label = {});

}  // namespace utvpi::detail::flatzinc
