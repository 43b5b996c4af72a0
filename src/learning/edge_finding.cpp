// Overload checking, detectable precedences and edge finding on a machine, with optional operations.
#include <algorithm>
#include <array>

#include "learning/propagator.hpp"

namespace utvpi::detail::learning {
namespace {

class EdgeFinder final : public Propagator {
 public:
  explicit EdgeFinder(const Machine& machine) {
    for (const auto& [start, duration, present] : machine.operations) {
      sides_[0].push_back({start, 0, duration, present});
      sides_[1].push_back({opposite(start), -duration, duration, present});
    }
    work_from_.resize(machine.operations.size() + 1);
  }

  [[nodiscard]] std::vector<Node> inputs() const override {
    std::vector<Node> nodes;
    for (const Job& job : sides_[0])
      nodes.insert(nodes.end(), {job.node, opposite(job.node), job.present.node});
    return nodes;
  }

  // The pairs alone are complete, so a machine that has stopped deducing is looked at less and less often.
  bool propagate(State& state, std::uint32_t /*self*/) override {
    constexpr int kLongestRest = 64;
    constexpr int kIdleRunsPerRest = 4;
    if (state.level() > 0 && rest_-- > 0) return true;
    const EventIndex before = state.trail().size();
    const bool consistent = sweep(state, sides_[0]) && sweep(state, sides_[1]);
    idle_runs_ = !consistent || state.trail().size() > before
                     ? idle_runs_ / 2
                     : std::min(idle_runs_ + 1, kLongestRest * kIdleRunsPerRest);
    rest_ = idle_runs_ / kIdleRunsPerRest;
    return consistent;
  }

 private:
  /// An operation that starts at node + shift. The second side sees time reversed.
  struct Job {
    Node node;
    Weight shift;
    Weight duration;
    Literal present;
    Weight release = 0;
    Weight deadline = 0;
    bool sure = false;

    [[nodiscard]] Literal starts_from(Weight time) const { return at_least(node, time - shift); }
    [[nodiscard]] Literal ends_by(Weight time) const { return at_most(node, time - duration - shift); }
    [[nodiscard]] bool due_by(Weight time) const { return sure && deadline <= time; }
  };
  using Jobs = std::vector<Job>;

  bool sweep(State& state, Jobs& jobs) {
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      Job job = jobs[i];
      job.release = state.lower(job.node) + job.shift;
      job.deadline = state.upper(job.node) + job.shift + job.duration;
      job.sure = state.holds(job.present);
      // An insertion sort, since the order seldom changes much.
      std::size_t place = i;
      for (; place > 0 && jobs[place - 1].release > job.release; --place) jobs[place] = jobs[place - 1];
      jobs[place] = job;
    }

    return std::all_of(jobs.begin(), jobs.end(), [&](const Job& job) {
      if (job.sure && !follow_predecessors(state, jobs, job)) return false;
      return (!job.sure && state.holds(!job.present)) || check_deadline(state, jobs, job.deadline);
    });
  }

  // Those that must start before `job` can end all come before it, and take their time together.
  bool follow_predecessors(State& state, const Jobs& jobs, const Job& job) {
    const Weight end = job.release + job.duration;
    const auto precedes = [&](const Job& other) {
      return other.sure && other.deadline - other.duration < end && &other != &job;
    };
    Weight finish = std::numeric_limits<Weight>::min();
    std::size_t first = 0;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (!precedes(jobs[i])) continue;
      first = jobs[i].release >= finish ? i : first;
      finish = std::max(finish, jobs[i].release) + jobs[i].duration;
    }
    if (finish <= job.release || state.holds(job.starts_from(finish))) return true;
    because_.clear();
    Weight latest = std::numeric_limits<Weight>::min();
    for (std::size_t i = first; i < jobs.size(); ++i) {
      if (precedes(jobs[i])) latest = std::max(latest, jobs[i].deadline - jobs[i].duration);
    }
    for (std::size_t i = first; i < jobs.size(); ++i) {
      if (!precedes(jobs[i])) continue;
      because_.insert(because_.end(), {jobs[i].starts_from(jobs[first].release),
                                       jobs[i].ends_by(latest + jobs[i].duration), jobs[i].present});
    }
    because_.insert(because_.end(), {job.starts_from(latest + 1 - job.duration), job.present});
    return state.set(job.starts_from(finish), because_);
  }

  // Looks at the jobs due by `deadline`, in windows that open at each release.
  bool check_deadline(State& state, const Jobs& jobs, Weight deadline) {
    Weight work = 0;
    Weight finish = std::numeric_limits<Weight>::min();  // the earliest that they can all be done
    Weight longest_other = 0;
    for (std::size_t i = jobs.size(); i-- > 0;) {
      const bool due = jobs[i].due_by(deadline);
      work += due ? jobs[i].duration : 0;
      work_from_[i] = work;
      finish = due ? std::max(finish, jobs[i].release + work) : finish;
      longest_other = std::max(longest_other, due ? 0 : jobs[i].duration);
    }
    if (finish + longest_other <= deadline) return true;

    std::size_t fullest = 0;  // the window that finishes last, among those that open no later than job i
    for (std::size_t i = 0; i < jobs.size() && work_from_[i] > 0; ++i) {
      const Job& job = jobs[i];
      if (finish_from(jobs, i) >= finish_from(jobs, fullest)) fullest = i;
      if (job.due_by(deadline)) {
        if (finish > deadline && finish_from(jobs, i) == finish) {
          explain_window(jobs, i, deadline, finish - 1, jobs.size());
          return state.fail(because_);
        }
      } else if (finish <= deadline && !follow(state, jobs, i, fullest, deadline, finish)) {
        return false;
      }
    }
    for (std::size_t i = jobs.size(); finish <= deadline && i-- > 0 && work_from_[i] == 0;) {
      if (!follow(state, jobs, i, fullest, deadline, finish)) return false;
    }
    return true;
  }

  [[nodiscard]] Weight finish_from(const Jobs& jobs, std::size_t first) const {
    return jobs[first].release + work_from_[first];
  }

  // If job i does not fit in the window with the others, it comes after them all.
  bool follow(State& state, const Jobs& jobs, std::size_t i, std::size_t first, Weight deadline,
              Weight finish) {
    const Job& job = jobs[i];
    const Weight overfull = finish_from(jobs, first) + job.duration;
    if (overfull <= deadline) return true;
    if (!job.sure) {
      if (job.deadline >= overfull || state.holds(!job.present)) return true;
      explain_window(jobs, first, deadline, overfull - 1, jobs.size());
      because_.insert(because_.end(), {job.starts_from(jobs[first].release), job.ends_by(overfull - 1)});
      return state.set(!job.present, because_);
    }
    if (state.holds(job.starts_from(finish))) return true;
    std::size_t last_block = jobs.size() - 1;
    while (work_from_[last_block] == 0 || finish_from(jobs, last_block) != finish) --last_block;
    if (last_block < first) return true;
    explain_window(jobs, first, deadline, overfull - 1, last_block);
    because_.insert(because_.end(), {job.starts_from(jobs[first].release), job.present});
    return state.set(job.starts_from(finish), because_);
  }

  // The jobs from `first` on that are due by `deadline` lie between its release and `close`. Those from
  // `later` on start no earlier than that job.
  void explain_window(const Jobs& jobs, std::size_t first, Weight deadline, Weight close, std::size_t later) {
    because_.clear();
    for (std::size_t i = first; i < jobs.size(); ++i) {
      if (!jobs[i].due_by(deadline)) continue;
      because_.push_back(jobs[i].starts_from(jobs[i < later ? first : later].release));
      because_.push_back(jobs[i].ends_by(close));
      if (jobs[i].present != kTrue) because_.push_back(jobs[i].present);
    }
  }

  std::array<Jobs, 2> sides_;  // each sorted by release
  std::vector<Weight> work_from_;
  Literals because_;
  int idle_runs_ = 0;
  int rest_ = 0;
};

}  // namespace

std::unique_ptr<Propagator> make_propagator(const Machine& machine) {
  return std::make_unique<EdgeFinder>(machine);
}

}  // namespace utvpi::detail::learning
