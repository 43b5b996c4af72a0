#include "flatzinc/control_groups.hpp"

#include <fstream>
#include <sstream>
#include <string>

namespace utvpi::detail::flatzinc {
namespace {

using Path = std::filesystem::path;

struct Hierarchy {
  bool unified;
  Path top;  // the group whose folder is the mount point
  Path mount_point;
};

bool lists_controller(const std::string& controllers, std::string_view wanted) {
  return (',' + controllers + ',').find(',' + std::string(wanted) + ',') != std::string::npos;
}

std::vector<Hierarchy> find_hierarchies(const Path& root, std::string_view controller) {
  std::vector<Hierarchy> found{{true, "/", "/sys/fs/cgroup"},
                               {false, "/", Path("/sys/fs/cgroup") / controller}};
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
    if (type == "cgroup2" || (type == "cgroup" && lists_controller(options, controller))) {
      found.push_back({type == "cgroup2", top, mount_point});
    }
  }
  return found;
}

// Each line is number:controllers:group, with no controllers in version 2.
Path own_group(const Path& root, bool unified, std::string_view controller) {
  std::ifstream groups(root / "proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    if (unified ? controllers.empty() : lists_controller(controllers, controller)) return group;
  }
  return "/";
}

}  // namespace

std::vector<ControlGroup> find_control_groups(const Path& root, std::string_view controller) {
  std::vector<ControlGroup> groups;
  for (const auto& [unified, top, mount_point] : find_hierarchies(root, controller)) {
    Path folder = root / mount_point.relative_path();
    for (const Path& step : "." / own_group(root, unified, controller).lexically_relative(top)) {
      if (step == "..") break;
      folder /= step;
      groups.push_back({folder, unified});
    }
  }
  return groups;
}

std::optional<std::int64_t> number_in_file(const Path& path, std::string_view label) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) continue;
  std::int64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

}  // namespace utvpi::detail::flatzinc
