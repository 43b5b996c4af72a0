// The limits on memory and cores, read from mock folders of control groups.
#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

#include "flatzinc/cores.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/output/memory.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class MockRoot {
 public:
  using Files = std::map<std::string, std::string>;

  explicit MockRoot(const Files& files) { write(files); }
  ~MockRoot() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  void write(const Files& files) const {
    for (const auto& [name, content] : files) {
      std::filesystem::create_directories((path / name).parent_path());
      std::ofstream(path / name) << content << '\n';
    }
  }

  const std::filesystem::path path = testing::TempDir() + "utvpi_cgroups_" + std::to_string(getpid());
};

/// Where no group tells its use, a process may hold nine tenths of the least limit.
void expect_memory_limit(std::int64_t limit, const MockRoot::Files& files) {
  const MockRoot root(files);
  const MemoryGuard guard(root.path);
  EXPECT_FALSE(guard.is_short(limit / 10 * 9));
  EXPECT_TRUE(guard.is_short(limit / 10 * 9 + 1));
}

TEST(Cgroups, WithNoLimitOnlyTheMachineCounts) {
  const MockRoot root({{"proc/self/cgroup", "0::/a"},
                       {"sys/fs/cgroup/a/memory.max", "max"},
                       {"sys/fs/cgroup/a/memory.high", "max"},
                       {"sys/fs/cgroup/a/memory.current", "900000000000000"}});
  EXPECT_FALSE(MemoryGuard(root.path).is_short(1'000'000));
  EXPECT_TRUE(MemoryGuard(root.path).is_short(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE)));
}

TEST(Cgroups, TheLeastOnTheWayDownInVersion2) {
  expect_memory_limit(5000, {{"proc/self/cgroup", "0::/jobs/job 7/step"},
                             {"sys/fs/cgroup/jobs/memory.max", "9000"},
                             {"sys/fs/cgroup/jobs/job 7/memory.max", "5000"},
                             {"sys/fs/cgroup/jobs/job 7/step/memory.max", "max"},
                             {"sys/fs/cgroup/jobs/other/memory.max", "10"}});
}

TEST(Cgroups, TheLeastOnTheWayDownInVersion1) {
  expect_memory_limit(7000, {{"proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/a/b\n0::/"},
                             {"sys/fs/cgroup/memory/a/memory.limit_in_bytes", "7000"},
                             {"sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", "9223372036854771712"},
                             {"sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10"}});
}

TEST(Cgroups, AParentThatAContainerCannotSee) {
  expect_memory_limit(3000,
                      {{"proc/self/cgroup", "4:memory:/docker/abc"},
                       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000"},
                       {"sys/fs/cgroup/memory/memory.stat", "cache 1\nhierarchical_memory_limit 3000"}});
}

TEST(Cgroups, APartOfTheTreeMountedElsewhere) {
  expect_memory_limit(2000, {{"proc/self/cgroup", "0::/pod/task"},
                             {"proc/self/mountinfo", "30 25 0:26 /pod /groups rw shared:4 - cgroup2 none rw"},
                             {"groups/task/memory.max", "2000"}});
}

TEST(Cgroups, ThrottlingCountsAsALimit) {
  expect_memory_limit(4000, {{"proc/self/cgroup", "0::/a/b"},
                             {"sys/fs/cgroup/a/memory.high", "4000"},
                             {"sys/fs/cgroup/a/b/memory.max", "6000"}});
}

TEST(Cgroups, AllProcessesOfAParentCountButNotItsCacheInVersion2) {
  const MockRoot root({{"proc/self/cgroup", "0::/job/rank"},
                       {"sys/fs/cgroup/job/memory.max", "10000"},
                       {"sys/fs/cgroup/job/memory.current", "9000"},
                       {"sys/fs/cgroup/job/rank/memory.current", "2000"}});
  const MemoryGuard guard(root.path);
  EXPECT_FALSE(guard.is_short(2000));
  root.write({{"sys/fs/cgroup/job/memory.current", "9900"}});
  EXPECT_TRUE(guard.is_short(2000));
  root.write({{"sys/fs/cgroup/job/memory.stat",
               "file 600\ninactive_file 300\nactive_file 300\nslab_reclaimable 300"}});
  EXPECT_FALSE(guard.is_short(2000));
  root.write({{"sys/fs/cgroup/job/memory.stat", "file 5000\nshmem 4900\ninactive_file 100\nactive_file 0"}});
  EXPECT_TRUE(guard.is_short(2000));
}

TEST(Cgroups, AllProcessesOfAParentCountButNotItsCacheInVersion1) {
  const MockRoot root({{"proc/self/cgroup", "4:memory:/job/rank"},
                       {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "10000"},
                       {"sys/fs/cgroup/memory/job/memory.usage_in_bytes", "9900"}});
  const MemoryGuard guard(root.path);
  EXPECT_TRUE(guard.is_short(2000));
  root.write({{"sys/fs/cgroup/memory/job/memory.stat",
               "inactive_file 0\ntotal_inactive_file 300\ntotal_active_file 300"},
              {"sys/fs/cgroup/memory/job/memory.kmem.usage_in_bytes", "300"}});
  EXPECT_FALSE(guard.is_short(2000));
}

TEST(Cgroups, ASmallProcessGoesOnInAGroupThatOthersKeepNearlyFull) {
  const MockRoot root({{"proc/self/cgroup", "0::/"},
                       {"sys/fs/cgroup/memory.max", "10000"},
                       {"sys/fs/cgroup/memory.current", "9200"}});
  EXPECT_FALSE(MemoryGuard(root.path).is_short(100));
  EXPECT_TRUE(MemoryGuard(root.path).is_short(101));
}

TEST(Cgroups, TheLeastQuotaOfCoresRoundedUp) {
  const auto cores_among = [](const MockRoot::Files& files) {
    return cores_within_quota(16, MockRoot(files).path);
  };
  EXPECT_EQ(cores_among({}), 16);
  EXPECT_EQ(cores_among({{"proc/self/cgroup", "0::/a/b"},
                         {"sys/fs/cgroup/a/cpu.max", "250000 100000"},
                         {"sys/fs/cgroup/a/b/cpu.max", "max 100000"}}),
            3);
  EXPECT_EQ(cores_among({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "1000 100000"}}), 1);
  EXPECT_EQ(cores_among({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "6400000 100000"}}), 16);
  EXPECT_EQ(cores_among({{"proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/a"},
                         {"proc/self/mountinfo", "30 25 0:26 / /groups rw - cgroup cgroup rw,cpu,cpuacct"},
                         {"groups/cpu.cfs_quota_us", "-1"},
                         {"groups/cpu.cfs_period_us", "100000"},
                         {"groups/a/cpu.cfs_quota_us", "200000"},
                         {"groups/a/cpu.cfs_period_us", "50000"}}),
            4);
}

TEST(Cores, ThreadsForAllCoresMeansThoseOfTheAffinityMask) {
  cpu_set_t before;
  ASSERT_EQ(sched_getaffinity(0, sizeof before, &before), 0);
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(parse_options(std::vector<std::string_view>{"-p", "0", "-"}).threads, 1);
  ASSERT_EQ(sched_setaffinity(0, sizeof before, &before), 0);
  EXPECT_EQ(bound_cores(), CPU_COUNT(&before));
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
