// How much sooner a solver that has planned before reaches a new solver's objective, after one task changes.
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <numeric>
#include <random>
#include <string>
#include <utvpi/solver.hpp>

namespace {

using namespace utvpi::solver;
using Seconds = std::chrono::duration<double>;

constexpr int kJobs = 20;
constexpr int kSteps = 15;
constexpr int kLongest = 99;
constexpr Period kHorizon{0, 40'000};

enum class Family : std::uint8_t { JobShop, Flexible, Project, Tardiness };
constexpr std::array kFamilies{"job shop", "flexible shop", "project", "tardiness"};

class Schedule {
 public:
  Schedule(Family family, unsigned seed) : random_(seed), family_(family), demands_(kSteps) {
    const Int finish = solver.add_int(kHorizon.start, kHorizon.end);
    Expression delays;
    for (int job = 0; job < kJobs; ++job) {
      const Expression end = add_job();
      solver.add(end <= finish);
      if (family != Family::Tardiness) continue;
      const Int delay = solver.add_int(0, kHorizon.end);
      solver.add(end <= between(700, 1200) + delay);
      delays += between(1, 4) * delay;
    }
    for (const std::vector<Demand>& each : demands_)
      solver.add_cumulative(each, family == Family::Project ? 12 : 1);
    solver.minimize(family == Family::Tardiness ? delays : finish);
  }

  /// The task is late, or takes longer.
  void change(std::size_t task, bool is_late, std::int64_t planned_start) {
    constexpr int kDelay = 50;
    if (is_late) return solver.add(tasks[task].start >= planned_start + kDelay);
    solver.remove(static_cast<Id>(task));
    solver.add(tasks[task].duration == lengths_[task] + kDelay, {.id = task});
  }

  Solver solver;
  std::vector<Task> tasks;

 private:
  int between(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }

  Expression add_job() {
    std::vector<int> route(kSteps);
    std::iota(route.begin(), route.end(), 0);
    for (int step = 1; step < kSteps; ++step) std::swap(route[step], route[between(0, step)]);
    Expression ready = 0;
    for (const int machine : route) {
      const int length = lengths_.emplace_back(between(1, kLongest));
      const Task task = solver.add_task(solver.add_int(1, 2 * kLongest), kHorizon);
      solver.add(task.duration == length, {.id = tasks.size()});
      solver.add(std::exchange(ready, task.end()) <= task.start);
      add_demands(tasks.emplace_back(task), machine);
    }
    return ready;
  }

  void add_demands(const Task& task, int machine) {
    if (family_ == Family::Project) {
      for (const int resource : {machine % 4, (machine + 1) % 4})
        demands_[resource].push_back({task, between(1, 6)});
    } else if (family_ == Family::Flexible) {
      std::vector<Task> options;
      for (const int each : {machine, (machine + between(1, kSteps - 1)) % kSteps})
        demands_[each].push_back(
            {options.emplace_back(Task{task.start, task.duration, solver.add_bool()}), 1});
      solver.add_alternative(task, options);
    } else {
      demands_[machine].push_back({task, 1});
    }
  }

  std::mt19937 random_;
  Family family_;
  std::vector<int> lengths_;
  std::vector<std::vector<Demand>> demands_;
};

struct Progress {
  Solution best;
  double found;  // seconds
};

/// It stops when the objective is `enough`.
Progress solve(Solver& solver, Seconds limit, std::int64_t enough = -1) {
  std::atomic<bool> stop = false;
  const auto began = std::chrono::steady_clock::now();
  double found = 0;
  const auto note = [&](const Solution& solution) {
    found = Seconds(std::chrono::steady_clock::now() - began).count();
    stop = solution.objective() <= enough;
  };
  const Result result = solver.solve({.limits = {.time = limit, .stop = &stop}, .on_solution = note});
  if (!result.solution) throw std::runtime_error("no schedule in time");
  return {*result.solution, found};
}

/// The time that the cold run is given, and the time of its last improvement, over the warm run's.
std::pair<double, double> measure(Family family, unsigned seed, Seconds limit) {
  Schedule warm(family, seed);
  Schedule cold(family, seed);
  const Solution before = solve(warm.solver, limit).best;
  const std::size_t task = std::mt19937(seed)() % warm.tasks.size();
  const bool is_late = seed % 2 == 0;
  for (Schedule* each : {&warm, &cold}) each->change(task, is_late, before[warm.tasks[task].start]);
  const Progress anew = solve(cold.solver, limit);
  const Progress again = solve(warm.solver, limit, anew.best.objective());
  const double needed = again.best.objective() <= anew.best.objective() ? again.found : limit.count();
  std::cout << "| " << kFamilies.at(static_cast<std::size_t>(family)) << " " << seed << " | "
            << (is_late ? "late" : "longer") << " | " << before.objective() << " | " << anew.best.objective()
            << " | " << anew.found << " | " << again.best.objective() << " | " << needed << " |" << std::endl;
  return {limit.count() / needed, anew.found / needed};
}

// The rows' ratios span four orders of magnitude, so a mean says little without its interval.
void print_mean(const std::vector<double>& ratios) {
  constexpr double kErrorsFor95Percent = 1.96;
  const auto count = static_cast<double>(ratios.size());
  double mean = 0;
  for (const double ratio : ratios) mean += std::log(ratio) / count;
  double variance = 0;
  for (const double ratio : ratios) variance += std::pow(std::log(ratio) - mean, 2) / (count - 1);
  const double margin = kErrorsFor95Percent * std::sqrt(variance / count);
  std::cout << std::exp(mean) << " (95% interval " << std::exp(mean - margin) << " to "
            << std::exp(mean + margin) << ")";
}

void run(Seconds limit, unsigned first_seed, unsigned seeds) {
  if (seeds == 0) throw std::runtime_error("there must be at least one seed");
  std::cout << std::fixed << std::setprecision(3)
            << "| Row | The task is | Before | Cold | Found at, s | Warm | Reached at, s |\n"
               "|---|---|--:|--:|--:|--:|--:|\n";
  std::vector<double> of_limit;
  std::vector<double> of_finding;
  for (std::size_t family = 0; family < kFamilies.size(); ++family) {
    for (unsigned seed = first_seed; seed < first_seed + seeds; ++seed) {
      const auto [limit_ratio, finding_ratio] = measure(static_cast<Family>(family), seed, limit);
      of_limit.push_back(limit_ratio);
      of_finding.push_back(finding_ratio);
    }
  }
  std::cout << std::setprecision(1) << "Solving again is ";
  print_mean(of_limit);
  std::cout << " times sooner than the limit, and ";
  print_mean(of_finding);
  std::cout << " times sooner than the cold run found its objective.\n";
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    const auto number = [&](std::size_t place, double otherwise) {
      return place < words.size() ? std::stod(words[place]) : otherwise;
    };
    run(Seconds(number(0, 10)), static_cast<unsigned>(number(2, 1)), static_cast<unsigned>(number(1, 4)));
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\nUsage: bench_replanning [SECONDS [SEEDS [FIRST_SEED]]]\n";
    return 2;
  }
}
