// How long after its time limit a solve returns, at worst, over limits that fall in every phase.
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <string>

#include "bench/limits/models.hpp"

namespace {

using utvpi::bench::kShapeNames;
using utvpi::bench::LargeSchedule;
using utvpi::bench::Shape;
using Seconds = std::chrono::duration<double>;

constexpr const char* kUsage = "Usage: bench_limits [TASKS [RUNS [LONGEST_LIMIT_IN_SECONDS]]]\n";

/// In milliseconds and in rising order, of the runs that reach their limits. The limits grow geometrically,
/// since the first phases are the shortest.
std::vector<double> delays(Shape shape, int tasks, unsigned threads, int runs, double longest_limit) {
  constexpr double kRange = 100;
  std::vector<double> all;
  for (int run = 1; run <= runs; ++run) {
    LargeSchedule schedule(shape, tasks);
    const Seconds limit(longest_limit * std::pow(kRange, static_cast<double>(run) / runs - 1));
    const auto began = std::chrono::steady_clock::now();
    schedule.solver.solve({.limits = {.time = limit, .threads = threads}});
    const Seconds taken = std::chrono::steady_clock::now() - began;
    if (taken >= limit) all.push_back(1000 * (taken - limit).count());
  }
  std::sort(all.begin(), all.end());
  return all;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc > 1 && argv[1] == std::string("--help")) {
    std::cout << kUsage;
    return 0;
  }
  const int tasks = argc > 1 ? std::stoi(argv[1]) : 50'000;
  const int runs = argc > 2 ? std::stoi(argv[2]) : 16;
  const double longest_limit = argc > 3 ? std::stod(argv[3]) : 8;
  if (tasks < 1 || runs < 1 || !(longest_limit > 0))
    throw std::invalid_argument("each argument must be positive");
  std::cout << "| Model | Threads | Runs | Median delay | Worst delay |\n|---|--:|--:|--:|--:|\n";
  std::cout << std::fixed << std::setprecision(0);
  for (std::size_t shape = 0; shape < kShapeNames.size(); ++shape) {
    for (const unsigned threads : {1U, 2U}) {
      const std::vector<double> all = delays(static_cast<Shape>(shape), tasks, threads, runs, longest_limit);
      if (all.empty()) continue;
      std::cout << "| " << kShapeNames.at(shape) << " | " << threads << " | " << all.size() << " | "
                << all[all.size() / 2] << " ms | " << all.back() << " ms |" << std::endl;
    }
  }
} catch (const std::exception& error) {
  std::cerr << "bench_limits: " << error.what() << '\n' << kUsage;
  return 1;
}
