#include "learning/audit.hpp"

#include <algorithm>
#include <string>

#include "engine/batch.hpp"
#include "engine/graph.hpp"

namespace utvpi::detail::learning {
namespace {

struct Window {
  Weight earliest;  // start
  Weight latest;
  Weight duration;
};

// When the jobs that cannot follow `whole`, if it starts at `start` or later, can all be done.
Weight end_of_predecessors(const std::vector<Window>& jobs, const Window& whole, Weight start) {
  Weight end = std::numeric_limits<Weight>::min();
  for (const Window& job : jobs) {
    if (&job != &whole && job.latest < start + whole.duration)
      end = std::max(end, job.earliest) + job.duration;
  }
  return end;
}

// Moves `start` past a stretch of time that has too little room for the part of `whole` that falls in it.
Weight past_full_stretch(const std::vector<Window>& jobs, const Window& whole, Weight start) {
  for (const Window& opener : jobs) {
    for (const Window& closer : jobs) {
      const Weight open = opener.earliest;
      const Weight close = closer.latest + closer.duration;
      if (open >= close) continue;
      Weight room = close - open;
      for (const Window& job : jobs) {
        if (&job != &whole && job.earliest >= open && job.latest + job.duration <= close)
          room -= job.duration;
      }
      if (room < 0) return std::numeric_limits<Weight>::max();
      if (std::min(close, start + whole.duration) - std::max(open, start) > room) return close - room;
    }
  }
  return start;
}

bool some_job_has_no_start(std::vector<Window> jobs) {
  std::sort(jobs.begin(), jobs.end(),
            [](const Window& a, const Window& b) { return a.earliest < b.earliest; });
  return std::any_of(jobs.begin(), jobs.end(), [&](const Window& whole) {
    for (Weight start = whole.earliest; start <= whole.latest;) {
      const Weight next =
          std::max(past_full_stretch(jobs, whole, start), end_of_predecessors(jobs, whole, start));
      if (std::exchange(start, next) == next) return false;
    }
    return true;
  });
}

// Bounds, and the obvious tests of whether a constraint has no solution within them.
class Box {
 public:
  explicit Box(const State& state) {
    for (Node node = 0; node < state.trail().node_count(); ++node) upper_.push_back(state.root_upper(node));
  }

  void assume(Literal literal) {
    upper_[literal.node] = std::min<Weight>(upper_[literal.node], literal.value);
  }

  [[nodiscard]] bool breaks(const Problem& problem) const {
    const auto any = [&](const auto& constraints) {
      return std::any_of(constraints.begin(), constraints.end(),
                         [&](const auto& each) { return breaks(each); });
    };
    return crossed(upper_) || any(problem.edges) || any(problem.sums) || any(problem.choices) ||
           any(problem.cumulatives) ||
           std::any_of(problem.cumulatives.begin(), problem.cumulatives.end(),
                       [&](const Cumulative& each) { return overworks(each); }) ||
           breaks_graph(problem) || any(problem.machines);
  }

 private:
  [[nodiscard]] Weight lower(Node node) const { return -upper_[opposite(node)]; }
  [[nodiscard]] bool holds(Literal literal) const { return upper_[literal.node] <= literal.value; }

  static bool crossed(const std::vector<Weight>& upper) {
    for (Node node = 0; node < upper.size(); node += 2) {
      if (upper[node] + upper[opposite(node)] < 0) return true;
    }
    return false;
  }

  [[nodiscard]] bool breaks(const Edge& edge) const {
    return holds(edge.guard) && lower(edge.inequality.p) + lower(edge.inequality.q) > edge.inequality.d;
  }

  [[nodiscard]] bool breaks_graph(const Problem& problem) const {
    Graph<TaggedArc> graph(upper_.size());
    for (const auto& [guard, inequality] : problem.edges) {
      if (!holds(guard)) continue;
      graph.add(opposite(inequality.q), {inequality.d, inequality.p, 0});
      graph.add(opposite(inequality.p), {inequality.d, inequality.q, 0});
    }
    std::vector<Weight> labels = upper_;
    return !settle(graph, labels) || crossed(labels);
  }

  [[nodiscard]] bool breaks(const Sum& sum) const {
    Weight least = 0;
    for (const Term& term : sum.terms) least += term.coefficient * lower(term.node);
    return holds(sum.guard) && least > sum.d;
  }

  [[nodiscard]] bool breaks(const Choice& choice) const {
    return std::all_of(choice.options.begin(), choice.options.end(), [&](const Choice::Option& option) {
      return holds(!option.guard) || upper_[option.node] + option.offset < lower(choice.result);
    });
  }

  // The tasks within some stretch of time need more energy than it has.
  [[nodiscard]] bool overworks(const Cumulative& resource) const {
    const auto end = [&](const Task& task) { return upper_[task.start] + lower(task.duration); };
    for (const Task& opener : resource.tasks) {
      for (const Task& closer : resource.tasks) {
        long double room = static_cast<long double>(std::max<Weight>(end(closer) - lower(opener.start), 0)) *
                           upper_[resource.capacity];
        for (const Task& task : resource.tasks) {
          const bool inside =
              holds(task.present) && lower(task.start) >= lower(opener.start) && end(task) <= end(closer);
          room -= inside ? lower(task.duration) * lower(task.demand) : 0;
        }
        if (room < 0) return true;
      }
    }
    return false;
  }

  // Some task finds no start at which it fits beside the parts of the others that are sure to run.
  [[nodiscard]] bool breaks(const Cumulative& resource) const {
    const auto fits_at = [&](const Task& task, Weight time) {
      Weight height = lower(task.demand);
      for (const Task& other : resource.tasks) {
        if (&other != &task && holds(other.present) && upper_[other.start] <= time &&
            time < lower(other.start) + lower(other.duration)) {
          height += lower(other.demand);
        }
      }
      return height <= upper_[resource.capacity];
    };
    const auto fits_from = [&](const Task& task, Weight start) {
      return start >= lower(task.start) && start <= upper_[task.start] && fits_at(task, start) &&
             std::all_of(resource.tasks.begin(), resource.tasks.end(), [&](const Task& other) {
               const Weight time = upper_[other.start];
               return time < start || time >= start + lower(task.duration) || fits_at(task, time);
             });
    };
    return std::any_of(resource.tasks.begin(), resource.tasks.end(), [&](const Task& task) {
      return holds(task.present) && lower(task.duration) > 0 && !fits_from(task, lower(task.start)) &&
             std::none_of(resource.tasks.begin(), resource.tasks.end(), [&](const Task& other) {
               return fits_from(task, lower(other.start) + lower(other.duration));
             });
    });
  }

  [[nodiscard]] bool breaks(const Machine& machine) const {
    std::vector<Window> forward;
    std::vector<Window> backward;
    for (const auto& [start, duration, present] : machine.operations) {
      if (!holds(present)) continue;
      forward.push_back({lower(start), upper_[start], duration});
      backward.push_back({-upper_[start] - duration, -lower(start) - duration, duration});
    }
    return some_job_has_no_start(forward) || some_job_has_no_start(backward);
  }

  std::vector<Weight> upper_;
};

}  // namespace

void Audit::check_explanation(const State& state, std::span<const Literal> premises, Literal conclusion,
                              Reason reason, EventIndex moment) const {
  Literals clause{conclusion};
  for (const Literal premise : premises) {
    if (state.trail().upper_before(premise.node, moment) > premise.value) {
      throw AuditFailure("an explanation uses a bound that did not hold yet");
    }
    clause.push_back(!premise);
  }
  check_clause(state, clause);
  if (reason.source == Source::Clause) return;
  Box box(state);
  for (const Literal literal : clause) box.assume(!literal);
  if (box.breaks(problem_)) return;
  std::string text = "this explanation does not follow from the constraints:";
  for (const Literal literal : clause) {
    text += std::string(is_minus(literal.node) ? " -x" : " x") + std::to_string(variable_of(literal.node)) +
            "<=" + std::to_string(literal.value);
  }
  throw AuditFailure(text);
}

void Audit::check_clause(const State& state, std::span<const Literal> clause) const {
  if (!known_) return;
  if (problem_.objective && value_of(*known_, *problem_.objective) > state.root_upper(*problem_.objective))
    return;
  if (std::none_of(clause.begin(), clause.end(), [&](Literal each) { return satisfies(*known_, each); })) {
    throw AuditFailure("a clause cuts off a known solution");
  }
}

}  // namespace utvpi::detail::learning
