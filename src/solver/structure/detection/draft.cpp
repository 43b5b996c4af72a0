#include "solver/structure/detection/draft.hpp"

#include <algorithm>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {
Weight Draft::value(const Amount& amount, Weight limit) const {
  interruption_point(amount.sum.size());
  Wide total = amount.constant;
  for (const auto [coefficient, node] : amount.sum) {
    if (coefficient > SchedulingInstance::kLongest) throw Unreadable{"a coefficient is too large"};
    total += Wide{coefficient} * value(node);
  }
  if (total < -limit || total > limit) throw Unreadable{"a time or a duration is too large"};
  return static_cast<Weight>(total);
}

std::optional<Precedence> Draft::precedence(const IndexedRow& row) const {
  interruption_point(row.sum.size());
  std::array<std::uint32_t, 2> ends{kNone, kNone};
  for (const auto [coefficient, node] : row.sum) {
    if (!of(node).is_time) continue;
    std::uint32_t& end = ends[is_minus(node) ? 1 : 0];
    if (coefficient != 1 || end != kNone) return std::nullopt;
    end = variable_of(node);
  }
  if (row.unequal || ends[0] == kNone || ends[1] == kNone || anchor(ends[0]) == anchor(ends[1]))
    return std::nullopt;
  Precedence found{anchor(ends[0]), anchor(ends[1]), {{}, -Wide{row.d}}};
  std::ranges::copy_if(row.sum, std::back_inserter(found.lag.sum),
                       [&](const Summand& each) { return !of(each.node).is_time; });
  for (const int side : {0, 1}) {
    if (const std::optional<AnchoredTime>& anchored = variables[ends[side]].anchored)
      found.lag.add(anchored->offset, side == 1);
  }
  return found;
}

std::uint32_t Draft::add_activity(std::uint32_t anchor) {
  std::uint32_t& activity = variables[anchor].activity;
  if (activity == kNone) {
    if (instance.activities.size() == SchedulingInstance::kMostActivities)
      throw Unreadable{"there are too many tasks"};
    activity = static_cast<std::uint32_t>(instance.activities.size());
    instance.activities.push_back({plus(anchor)});
  }
  return activity;
}

void Draft::depend(std::uint32_t activity, Node node) {
  std::vector<std::uint32_t>& own = instance.activities[activity].selectors;
  const std::uint32_t selector = of(node).selector;
  interruption_point(1 + own.size());
  if (selector != kNone && std::ranges::find(own, selector) == own.end()) own.push_back(selector);
}

std::unordered_map<std::uint32_t, Function> Draft::functions() const {
  std::unordered_map<std::uint32_t, Function> found;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    if (std::optional<Function> function = constraint->function())
      found.emplace(variable_of(function->result.node), std::move(*function));
  }
  return found;
}

Disposable<Prober> Draft::make_prober(const Problem::NodeFilter& keeps) const {
  constexpr std::int64_t kEventsPerNode = 50;
  // Leaves out costly constraints, such as a lookup by two variables, which one value seldom fixes.
  const auto is_cheap = [&](const Constraint& constraint) {
    const std::optional<Function> function =
        constraint.cost() == Cost::Sweep ? constraint.function() : std::nullopt;
    if (!function) return constraint.cost() != Cost::Quadratic;
    return problem.fixed(function->operands[0].node) || problem.fixed(function->operands[1].node);
  };
  const std::int64_t longest_trail = kEventsPerNode * static_cast<std::int64_t>(problem.node_count());
  auto prober = make_disposable<Prober>(problem.part(keeps, is_cheap), parameters, longest_trail);
  if (!prober->load()) throw Unreadable{"they have no solution"};
  return prober;
}

bool Draft::attempt(const char* part, const std::function<void()>& stage) {
  const std::size_t machines = instance.machines.size();
  const std::size_t cumulatives = instance.cumulatives.size();
  const RowIndex::Marks covered = row_index.marks();
  extra_allowance = std::max<std::int64_t>(extra_allowance - spent, 0);
  spent = 0;
  try {
    stage();
    return true;
  } catch (const Unreadable& error) {
    omit(part, error.reason);
  } catch (const TrailOverflow&) {
    omit(part, "bounds creep in them");
  }
  row_index.uncover(covered, row_index.marks());
  instance.machines.resize(machines);
  instance.cumulatives.resize(cumulatives);
  for (SchedulingInstance::Activity& activity : instance.activities) {
    for (SchedulingInstance::Mode& mode : activity.modes) {
      std::erase_if(mode.visits, [&](const auto& visit) { return visit.machine >= machines; });
      std::erase_if(mode.loads, [&](const auto& load) { return load.resource >= cumulatives; });
    }
  }
  return false;
}

void Draft::spend(std::int64_t work) {
  constexpr std::int64_t kForAny = 10'000'000;
  constexpr std::int64_t kPerPart = 600;
  const auto parts =
      static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() + row_index.rows.size());
  spent += work;
  if (spent > kForAny + extra_allowance + kPerPart * parts) throw Unreadable{"reading them takes too long"};
  interruption_point(work);
}

}  // namespace utvpi::detail::solver
