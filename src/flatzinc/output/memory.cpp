#include "flatzinc/output/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <limits>

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::int64_t kNoMemoryLimit = std::numeric_limits<std::int64_t>::max();

std::int64_t memory_limit_of(const ControlGroup& group) {
  const auto read = [&](const char* file, std::string_view label = {}) {
    const std::int64_t limit = number_in_file(group.folder / file, label).value_or(0);
    return limit > 0 ? limit : kNoMemoryLimit;
  };
  // Above memory.high nothing is killed, but the group is throttled until it all but stands still.
  if (group.unified) return std::min(read("memory.max"), read("memory.high"));
  // The second covers the parents that a container cannot see.
  return std::min(read("memory.limit_in_bytes"), read("memory.stat", "hierarchical_memory_limit"));
}

/// The memory in use by the group's processes and its subgroups.
std::optional<std::int64_t> memory_charged_to(const ControlGroup& group) {
  return number_in_file(group.folder / (group.unified ? "memory.current" : "memory.usage_in_bytes"));
}

/// The caches that the kernel drops before it kills. Files in tmpfs are not among them.
std::int64_t reclaimable_memory_of(const ControlGroup& group) {
  const auto read = [&](const char* file, std::string_view label = {}) {
    return number_in_file(group.folder / file, label).value_or(0);
  };
  if (group.unified) {
    return read("memory.stat", "active_file") + read("memory.stat", "inactive_file") +
           read("memory.stat", "slab_reclaimable");
  }
  // Version 1 does not split the kernel's memory, most of which caches directories.
  return read("memory.stat", "total_active_file") + read("memory.stat", "total_inactive_file") +
         read("memory.kmem.usage_in_bytes");
}

}  // namespace

std::int64_t peak_memory() {
  // getrusage would count the peak of the parent process too.
  return number_in_file("/proc/self/status", "VmHWM:").value_or(0) * 1024;
}

MemoryGuard::MemoryGuard(const std::filesystem::path& root)
    : installed_(std::int64_t{::sysconf(_SC_PHYS_PAGES)} * ::sysconf(_SC_PAGE_SIZE)) {
  for (const ControlGroup& group : find_control_groups(root, "memory")) {
    const std::int64_t limit = memory_limit_of(group);
    if (limit < installed_) groups_.push_back({group, limit});
  }
}

bool MemoryGuard::is_short(std::int64_t own) const {
  constexpr std::int64_t kMarginDivisor = 10;
  // Other processes may keep a group nearly full. This one goes on while the free memory is this many times
  // its own.
  constexpr std::int64_t kAmpleGrowth = 8;
  if (own > installed_ - installed_ / kMarginDivisor) return true;
  return std::any_of(groups_.begin(), groups_.end(), [own](const LimitedGroup& each) {
    const std::int64_t margin = std::min(each.limit / kMarginDivisor, kAmpleGrowth * own);
    const std::int64_t unused = each.limit - memory_charged_to(each.group).value_or(own);
    return unused < margin && unused + reclaimable_memory_of(each.group) < margin;
  });
}

}  // namespace utvpi::detail::flatzinc
