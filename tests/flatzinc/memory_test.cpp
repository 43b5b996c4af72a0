#include "flatzinc/output/memory.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

namespace utvpi::detail::flatzinc {
namespace {

std::optional<std::int64_t> limit_among(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = testing::TempDir() + "utvpi_cgroups_" + std::to_string(getpid());
  for (const auto& [name, content] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << content << '\n';
  }
  const std::optional<std::int64_t> limit = cgroup_memory_limit(root);
  std::filesystem::remove_all(root);
  return limit;
}

TEST(Cgroups, NoLimit) {
  EXPECT_EQ(limit_among({}), std::nullopt);
  EXPECT_EQ(limit_among({{"proc/self/cgroup", "0::/a"}, {"sys/fs/cgroup/a/memory.max", "max"}}),
            std::nullopt);
}

TEST(Cgroups, TheLeastOnTheWayDownInVersion2) {
  EXPECT_EQ(limit_among({{"proc/self/cgroup", "0::/jobs/job 7/step"},
                         {"sys/fs/cgroup/jobs/memory.max", "9000"},
                         {"sys/fs/cgroup/jobs/job 7/memory.max", "5000"},
                         {"sys/fs/cgroup/jobs/job 7/step/memory.max", "max"},
                         {"sys/fs/cgroup/jobs/other/memory.max", "10"}}),
            5000);
}

TEST(Cgroups, TheLeastOnTheWayDownInVersion1) {
  EXPECT_EQ(limit_among({{"proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/a/b\n0::/"},
                         {"sys/fs/cgroup/memory/a/memory.limit_in_bytes", "7000"},
                         {"sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", "9223372036854771712"},
                         {"sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10"}}),
            7000);
}

TEST(Cgroups, AParentThatAContainerCannotSee) {
  EXPECT_EQ(limit_among({{"proc/self/cgroup", "4:memory:/docker/abc"},
                         {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000"},
                         {"sys/fs/cgroup/memory/memory.stat", "cache 1\nhierarchical_memory_limit 3000"}}),
            3000);
}

TEST(Cgroups, APartOfTheTreeMountedElsewhere) {
  EXPECT_EQ(limit_among({{"proc/self/cgroup", "0::/pod/task"},
                         {"proc/self/mountinfo", "30 25 0:26 /pod /groups rw shared:4 - cgroup2 none rw"},
                         {"groups/task/memory.max", "2000"}}),
            2000);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
