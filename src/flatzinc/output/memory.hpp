// How much memory the process has, and how much it may have.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace utvpi::detail::flatzinc {

/// The most that this process has held, in bytes.
std::int64_t peak_memory();

/// The least limit on this process's control groups and their parents, of version 1 or 2. `root` is where
/// proc/ and sys/ are.
std::optional<std::int64_t> cgroup_memory_limit(const std::filesystem::path& root);

/// Linux grants more memory than it has, and then kills without warning. This is a little short of that.
std::int64_t usable_memory();

}  // namespace utvpi::detail::flatzinc
