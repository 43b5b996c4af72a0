// Tells times from other integers. Difference constraints join variables into components. A component is one
// of times if a resource has starts in it, or if its variables are about as wide as those of the likeliest
// component.
#include <algorithm>
#include <unordered_map>

#include "solver/constraints/cumulative.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::solver {
namespace {

struct Component {
  std::vector<Weight> widths;
  Weight median_width = 0;  // 0 with too few variables to tell
  bool competes = false;
  bool has_start = false;
};

class TimeFinder {
 public:
  explicit TimeFinder(const Problem& problem)
      : problem_(problem),
        partition_(problem.variable_count()),
        is_start_(problem.variable_count()),
        competes_(is_start_),
        in_clause_(is_start_),
        is_guard_(is_start_) {
    for (const auto& [guard, edge] : problem.edges) {
      is_guard_[variable_of(guard.node)] = true;
      if (is_minus(edge.p) != is_minus(edge.q)) join(edge.p, edge.q, guard != kTrue);
    }
    for (const Cumulative* resource : problem.all<Cumulative>()) {
      Node first = kNoNode;
      for (const Task& task : resource->tasks) {
        if (problem.fixed(task.start)) continue;
        if (first == kNoNode) first = task.start;
        is_start_[variable_of(task.start)] = true;
        join(task.start, first, true);
      }
    }
    for (const Literals& clause : problem.clauses) {
      for (const Literal literal : clause) in_clause_[variable_of(literal.node)] = true;
    }
  }

  std::vector<bool> find() {
    constexpr Weight kNarrower = 3;
    const Weight likeliest_width = measure_components();
    std::vector<bool> is_time(is_start_.size());
    for (std::uint32_t variable = 0; variable < is_time.size(); ++variable) {
      const auto found = components_.find(partition_.root(variable));
      if (found == components_.end() || problem_.fixed(plus(variable))) continue;
      const Component& component = found->second;
      const bool has_times = component.has_start || component.median_width > likeliest_width / kNarrower;
      is_time[variable] = is_start_[variable] || (has_times && fits(variable, component));
    }
    return is_time;
  }

 private:
  void join(Node a, Node b, bool is_competing) {
    partition_.join(variable_of(a), variable_of(b));
    is_joined_[variable_of(a)] = is_joined_[variable_of(b)] = true;
    if (is_competing) competes_[variable_of(a)] = competes_[variable_of(b)] = true;
  }

  /// Returns the median width of the widest component, of those that compete if there are any.
  Weight measure_components() {
    for (std::uint32_t variable = 0; variable < is_joined_.size(); ++variable) {
      const Weight width = problem_.width(plus(variable));
      if (!is_joined_[variable] || (width <= 1 && !is_start_[variable])) continue;
      Component& component = components_[partition_.root(variable)];
      component.widths.push_back(width);
      component.competes = component.competes || competes_[variable];
      component.has_start = component.has_start || is_start_[variable];
    }
    std::pair<bool, Weight> likeliest{false, 0};
    for (auto& [root, component] : components_) {
      std::vector<Weight>& widths = component.widths;
      if (widths.size() < 3) continue;
      const auto median = widths.begin() + std::ssize(widths) / 2;
      std::nth_element(widths.begin(), median, widths.end());
      component.median_width = *median;
      likeliest = std::max(likeliest, std::pair(component.competes, *median));
    }
    return likeliest.second;
  }

  // Other variables get joined to times too: `duration <= end` joins a duration from a table, and `late <=
  // end` a Boolean. But a start in 5..6 is a time.
  [[nodiscard]] bool fits(std::uint32_t variable, const Component& component) const {
    constexpr Weight kMuchNarrower = 8;
    const Node node = plus(variable);
    if (problem_.is_boolean(node))
      return !is_guard_[variable] && !in_clause_[variable] && competes_[variable];
    return competes_[variable] || !in_clause_[variable] ||
           problem_.width(node) >= component.median_width / kMuchNarrower;
  }

  const Problem& problem_;
  Partition partition_;
  // By variable.
  std::vector<bool> is_start_;  // on a resource
  std::vector<bool> competes_;  // on a resource, or in a guarded edge
  std::vector<bool> in_clause_;
  std::vector<bool> is_guard_;
  std::vector<bool> is_joined_ = is_start_;
  std::unordered_map<std::uint32_t, Component> components_;  // by root
};

}  // namespace

std::vector<bool> find_times(const Problem& problem) { return TimeFinder(problem).find(); }

}  // namespace utvpi::detail::solver
