#include "solver/structure/detection/draft.hpp"

#include <algorithm>

#include "solver/cdcl/inference.hpp"
#include "solver/structure/detection/jobs.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

// The bounds of all an activity's times are its release and its deadline.
void make_modes(Draft& draft) {
  constexpr std::size_t kMostModes = 1024;
  constexpr std::int64_t kPerMode = 100;
  SchedulingInstance& instance = draft.instance;
  for (std::uint32_t activity = 0; activity < instance.activities.size(); ++activity) {
    std::size_t modes = 1;
    for (const std::uint32_t selector : instance.activities[activity].selectors) {
      instance.selectors[selector].owners.push_back({activity, static_cast<std::uint32_t>(modes)});
      if ((modes *= instance.selectors[selector].options.size()) > kMostModes) throw Unreadable();
    }
    draft.spend(kPerMode * static_cast<std::int64_t>(modes));
    instance.activities[activity].modes.resize(modes);
  }
  for (std::uint32_t time = 0; time < draft.variables.size(); ++time) {
    const std::uint32_t activity = draft.activity_at(plus(time));
    if (activity == Draft::kNone || draft.variables[time].is_stand_in) continue;
    const Amount offset = draft.moment(time).offset;
    draft.each_mode(activity, [&](SchedulingInstance::Mode& mode, std::uint32_t /*number*/) {
      const Weight shift = draft.value(offset, SchedulingInstance::kLatest);
      mode.release = std::max(mode.release, draft.problem.lower(plus(time)) - shift);
      mode.deadline = std::min(mode.deadline, draft.problem.upper(plus(time)) - shift);
      if (mode.release > SchedulingInstance::kLatest || mode.deadline < -SchedulingInstance::kLatest)
        throw Unreadable();
    });
  }
}

}  // namespace

Weight Draft::value(const Amount& amount, Weight limit) const {
  interruption_point(amount.sum.size());
  Wide total = amount.constant;
  for (const auto [coefficient, node] : amount.sum) {
    if (coefficient > SchedulingInstance::kLongest) throw Unreadable();
    total += Wide{coefficient} * value(node);
  }
  if (total < -limit || total > limit) throw Unreadable();
  return static_cast<Weight>(total);
}

std::optional<Precedence> Draft::precedence(const IndexedRow& row) const {
  interruption_point(row.sum.size());
  std::array<std::uint32_t, 2> ends{kNone, kNone};
  for (const auto [coefficient, node] : row.sum) {
    if (!of(node).is_time) continue;
    if (coefficient != 1 || std::exchange(ends[is_minus(node) ? 1 : 0], variable_of(node)) != kNone)
      return std::nullopt;
  }
  if (row.unequal || ends[0] == kNone || ends[1] == kNone || anchor(ends[0]) == anchor(ends[1]))
    return std::nullopt;
  Precedence found{anchor(ends[0]), anchor(ends[1]), {{}, -Wide{row.d}}};
  std::copy_if(row.sum.begin(), row.sum.end(), std::back_inserter(found.lag.sum),
               [&](const Summand& each) { return !of(each.node).is_time; });
  for (const int side : {0, 1}) {
    if (const std::optional<Moment>& moment = variables[ends[side]].moment)
      found.lag.add(moment->offset, side == 1);
  }
  return found;
}

std::uint32_t Draft::add_activity(std::uint32_t anchor) {
  std::uint32_t& activity = variables[anchor].activity;
  if (activity == kNone) {
    if (instance.activities.size() == SchedulingInstance::kMostActivities) throw Unreadable();
    activity = static_cast<std::uint32_t>(instance.activities.size());
    instance.activities.push_back({plus(anchor)});
  }
  return activity;
}

void Draft::depend(std::uint32_t activity, Node node) {
  std::vector<std::uint32_t>& own = instance.activities[activity].selectors;
  const std::uint32_t selector = of(node).selector;
  interruption_point(1 + own.size());
  if (selector != kNone && std::find(own.begin(), own.end(), selector) == own.end()) own.push_back(selector);
}

std::unordered_map<std::uint32_t, Function> Draft::functions() const {
  std::unordered_map<std::uint32_t, Function> found;
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) {
    if (std::optional<Function> function = constraint->function())
      found.emplace(variable_of(function->result.node), std::move(*function));
  }
  return found;
}

void Draft::spend(std::int64_t work) {
  interruption_point(work);
  constexpr std::int64_t kForAny = 10'000'000;
  constexpr std::int64_t kPerPart = 600;
  const auto parts =
      static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() + row_index.rows.size());
  if ((spent += work) > kForAny + extra_allowance + kPerPart * parts) throw Unreadable();
}

namespace {

std::shared_ptr<const SchedulingInstance> read_plan(const Problem& problem, const Parameters& parameters) {
  try {
    const auto is_guarded = [](const Edge& edge) { return edge.guard != kTrue; };
    if (std::none_of(problem.edges.begin(), problem.edges.end(), is_guarded) && problem.constraints.empty())
      return nullptr;
    const auto owned_draft = make_disposable<Draft>(problem, parameters);
    Draft& draft = *owned_draft;
    find_times(draft);
    find_selectors(draft);
    find_lookups(draft);
    find_anchors(draft);
    std::vector<Disposable<Aspect>> aspects;
    for (AspectFinder* find :
         {find_resources, find_disjunctions, find_sequences, find_time_lags, find_calendars})
      aspects.emplace_back(find(draft).release());
    make_modes(draft);
    // Machines and jobs are grouped with the links in view.
    std::rotate(aspects.begin(), aspects.begin() + 3, aspects.begin() + 4);
    for (const Disposable<Aspect>& aspect : aspects) aspect->add_to_instance();
    SchedulingInstance& instance = draft.instance;
    simplify_resources(instance);
    if (!instance.tied) find_jobs(instance);
    if (instance.machines.empty() && instance.cumulatives.empty() && instance.permutations.empty())
      return nullptr;
    compile_formula(draft);
    return std::make_shared<const SchedulingInstance>(std::move(instance));
  } catch (const Unreadable&) {
    return nullptr;
  } catch (const TrailOverflow&) {
    return nullptr;
  }
}

}  // namespace

// `Draft::spend` limits the stages that are known to be costly. This budget is wider, and covers all of them.
std::shared_ptr<const SchedulingInstance> find_plan_in(const Problem& problem, const Parameters& parameters) {
  constexpr std::int64_t kForAny = 400'000'000;
  constexpr std::int64_t kPerPart = 2000;
  const auto parts = static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() +
                                               problem.edges.size() + problem.constraints.size());
  std::shared_ptr<const SchedulingInstance> instance;
  InterruptionScope::run_within(kForAny + kPerPart * parts,
                                [&] { instance = read_plan(problem, parameters); });
  return instance;
}

}  // namespace utvpi::detail::solver
