#include "flatzinc/output/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace utvpi::detail::flatzinc {
namespace {

using Path = std::filesystem::path;

/// A hierarchy of groups that can limit memory.
struct Hierarchy {
  bool unified;  // version 2
  Path top;      // the group that the mount point shows
  Path mount_point;
};

/// The number after `label` in a file, or the first word if there is no label.
std::optional<std::int64_t> number_in_file(const Path& path, std::string_view label = {}) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) continue;
  std::int64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

bool lists_memory(const std::string& controllers) {
  return (',' + controllers + ',').find(",memory,") != std::string::npos;
}

std::vector<Hierarchy> find_hierarchies(const Path& root) {
  std::vector<Hierarchy> found{{true, "/", "/sys/fs/cgroup"}, {false, "/", "/sys/fs/cgroup/memory"}};
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string word;
    std::string top;
    std::string mount_point;
    words >> word >> word >> word >> top >> mount_point;
    while (word != "-" && words >> word) continue;
    std::string type;
    std::string options;
    words >> type >> word >> options;
    if (type == "cgroup2" || (type == "cgroup" && lists_memory(options))) {
      found.push_back({type == "cgroup2", top, mount_point});
    }
  }
  return found;
}

// Each line is number:controllers:group, with no controllers in version 2.
Path own_group(const Path& root, bool unified) {
  std::ifstream groups(root / "proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    if (unified ? controllers.empty() : lists_memory(controllers)) return group;
  }
  return "/";
}

}  // namespace

std::int64_t peak_memory() {
  // getrusage would count the peak of the parent process too.
  return number_in_file("/proc/self/status", "VmHWM:").value_or(0) * 1024;
}

std::optional<std::int64_t> cgroup_memory_limit(const Path& root) {
  std::optional<std::int64_t> least;
  const auto heed = [&least](std::optional<std::int64_t> limit) {
    if (limit && *limit > 0) least = std::min(*limit, least.value_or(*limit));
  };
  for (const auto& [unified, top, mount_point] : find_hierarchies(root)) {
    Path folder = root / mount_point.relative_path();
    for (const Path& step : "." / own_group(root, unified).lexically_relative(top)) {
      if (step == "..") break;
      folder /= step;
      heed(number_in_file(folder / (unified ? "memory.max" : "memory.limit_in_bytes")));
      // This one covers the parents that a container cannot see.
      if (!unified) heed(number_in_file(folder / "memory.stat", "hierarchical_memory_limit"));
    }
  }
  return least;
}

std::int64_t usable_memory() {
  const std::int64_t installed = std::int64_t{::sysconf(_SC_PHYS_PAGES)} * ::sysconf(_SC_PAGE_SIZE);
  return std::min(installed, cgroup_memory_limit("/").value_or(installed)) / 10 * 9;
}

}  // namespace utvpi::detail::flatzinc
