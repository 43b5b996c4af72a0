// How many cores the process may use.
#pragma once

#include <filesystem>

namespace utvpi::detail::flatzinc {

/// Those in its affinity mask, which taskset, a cpuset or an MPI launcher sets.
int bound_cores();

/// `cores`, or fewer if a control group has a smaller CPU quota. Part of a core counts as one. `root` is
/// where proc/ and sys/ are.
int cores_within_quota(int cores, const std::filesystem::path& root = "/");

}  // namespace utvpi::detail::flatzinc
