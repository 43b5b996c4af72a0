// A first solution by job insertion. Where a job cannot wait as it likes, as with blocking, dispatching by
// earliest start runs into deadlocks long after their cause. Inserting one whole job at a time keeps each
// conflict within that job, which at worst goes last.
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {
namespace {

class JobByJob final : public Technique {
 public:
  explicit JobByJob(Worker& worker) : worker_(worker), state_(worker.state) {}

  bool take_turn() override {
    if (tried_ || worker_.fixed_search_only || worker_.exchange.solution_count() > 0 ||
        worker_.statistics.conflicts < worker_.options.parameters.dispatch_conflicts ||
        waits_for_local_search())
      return true;
    tried_ = true;

    const bool used_fixed_search = std::exchange(worker_.uses_fixed_search, false);
    const std::string_view own_name = std::exchange(worker_.finder, "placing job by job");
    if (place(jobs_of(*worker_.problem.schedule)) &&
        worker_.search(worker_.options.parameters.value_lns_conflicts) == Verdict::Solved) {
      ++worker_.statistics.schedules_by_jobs;
      worker_.offer(worker_.solution());
    }
    worker_.finder = own_name;
    worker_.uses_fixed_search = used_fixed_search;
    return worker_.return_to_root() && worker_.adopt_incumbent();
  }

 private:
  using Job = std::vector<Node>;  // its times, earliest first, and then its choices

  // The local search needs a few turns to meet side constraints, and its schedules are far better.
  [[nodiscard]] bool waits_for_local_search() const {
    constexpr double kWarmUps = 20;
    const auto& instance = worker_.problem.instance;
    return instance && instance->formula.has_constraints() && worker_.options.parameters.local_search &&
           worker_.age(kWarmUps) < 1;
  }

  [[nodiscard]] std::vector<Job> jobs_of(const ScheduleView& schedule) const {
    std::vector<Job> jobs(schedule.job_count);
    for (const auto& [times, choices, job] : schedule.tasks)
      std::transform(times.begin(), times.end(), std::back_inserter(jobs[job]), plus);
    for (Job& job : jobs)
      std::stable_sort(job.begin(), job.end(),
                       [&](Node a, Node b) { return state_.lower(a) < state_.lower(b); });
    for (const auto& [times, choices, job] : schedule.tasks)
      std::transform(choices.begin(), choices.end(), std::back_inserter(jobs[job]), plus);
    std::erase_if(jobs, [](const Job& job) { return job.empty(); });
    const auto urgency = [&](const Job& job) {
      return std::pair(state_.lower(job[0]), state_.upper(job[0]));
    };
    std::stable_sort(jobs.begin(), jobs.end(),
                     [&](const Job& a, const Job& b) { return urgency(a) < urgency(b); });
    return jobs;
  }

  // A job seldom fits far before the last one, and trying each gap there would take a conflict.
  bool place(const std::vector<Job>& jobs) {
    Weight latest = -kValueLimit;
    for (const Job& job : jobs) {
      if (!worker_.assume_where_possible({at_least(job[0], latest)}) ||
          !worker_.fix_at_least_values(job, worker_.options.parameters.dispatch_conflicts * std::ssize(job)))
        return false;
      latest = std::max(latest, state_.lower(job[0]));
    }
    return true;
  }

  Worker& worker_;
  const State& state_;
  bool tried_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_job_by_job(Worker& worker) {
  const ScheduleView* schedule = worker.problem.schedule.get();
  const bool has_jobs =
      schedule != nullptr && schedule->job_count > 1 && schedule->job_count < schedule->tasks.size();
  return worker.number == 0 && has_jobs ? std::make_unique<JobByJob>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
