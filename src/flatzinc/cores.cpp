#include "flatzinc/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "flatzinc/control_groups.hpp"

namespace utvpi::detail::flatzinc {

int bound_cores() {
  std::array<cpu_set_t, 8> mask{};  // Linux takes up to 8192 cores, and one set holds 1024
  ::sched_getaffinity(0, sizeof mask, mask.data());
  return std::max(1, CPU_COUNT_S(sizeof mask, mask.data()));
}

int cores_within_quota(int cores, const std::filesystem::path& root) {
  for (const auto& [folder, unified] : find_control_groups(root, "cpu")) {
    // A group may run for `quota` microseconds in each `period`. No quota is written as "max" or -1.
    std::int64_t quota = 0;
    std::int64_t period = 0;
    if (unified) {
      std::ifstream(folder / "cpu.max") >> quota >> period;
    } else {
      quota = number_in_file(folder / "cpu.cfs_quota_us").value_or(0);
      period = number_in_file(folder / "cpu.cfs_period_us").value_or(0);
    }
    if (quota > 0 && period > 0)
      cores = static_cast<int>(std::min<std::int64_t>(cores, (quota - 1) / period + 1));
  }
  return cores;
}

}  // namespace utvpi::detail::flatzinc
