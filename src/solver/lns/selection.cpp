#include "solver/lns/selection.hpp"

#include <algorithm>
#include <cmath>

#include "engine/heap.hpp"
#include "solver/constraints/cumulative.hpp"

namespace utvpi::detail::solver {

Selection::Selection(const Problem& problem, const Inference& inference, std::mt19937_64& random)
    : problem_(problem), inference_(inference), random_(random), kept_(problem.variable_count()) {
  find_tasks();
  const auto add_scope = [&](auto wanted) {
    std::vector<Decision> decisions;
    for (const Decision& each : problem.decisions) {
      const bool is_objective = variable_of(each.node) == variable_of(*problem.objective);
      if (wanted(each) && !is_objective && !inference.state.fixed(each.node)) decisions.push_back(each);
    }
    const auto is_same = [&](const Scope& scope) {
      return std::ranges::equal(scope.decisions, decisions, {}, &Decision::node, &Decision::node);
    };
    if (decisions.empty() || std::any_of(scopes_.begin(), scopes_.end(), is_same)) return;
    scopes_.push_back({decisions, false});
    const auto is_task = [&](const Decision& each) { return is_start_[variable_of(each.node)]; };
    if (std::any_of(decisions.begin(), decisions.end(), is_task)) scopes_.push_back({decisions, true});
  };
  add_scope([](const Decision& each) { return each.relaxed; });
  add_scope([](const Decision& each) { return each.searched; });
  add_scope([](const Decision& /*each*/) { return true; });
}

void Selection::find_tasks() {
  is_start_.resize(problem_.variable_count());
  orders_.resize(problem_.variable_count());
  for (const Cumulative* resource : problem_.all<Cumulative>()) {
    for (const Task& task : resource->tasks) is_start_[variable_of(task.start)] = true;
  }
  for (const auto& [guard, inequality] : problem_.edges) {
    interruption_point();
    const auto [p, q, d] = inequality;
    if (guard == kTrue || d >= 0 || is_minus(p) == is_minus(q) ||
        inference_.values.meaning_of(variable_of(guard.node)) != nullptr)
      continue;
    for (const auto& [own, other] : {std::pair(p, q), std::pair(q, p)}) {
      orders_[variable_of(own)].push_back({variable_of(other), guard});
      is_start_[variable_of(own)] = true;
    }
  }
}

// Spreads from one decision, slowly through large constraints, until it has met enough others.
void Selection::walk_relations(const Scope& scope, std::size_t wanted) {
  constexpr float kFar = 1e30F;
  if (!relations_) relations_.emplace(problem_, inference_.values, inference_.state.root());
  const ConstraintGraph& relations = *relations_;
  distance_.assign(relations.of.size(), kFar);
  std::fill(kept_.begin(), kept_.end(), false);
  for (const Decision& each : scope.decisions) kept_[variable_of(each.node)] = true;
  std::vector<bool> crossed(relations.members.size());
  Heap<float> frontier;
  frontier.grow_to(relations.of.size());
  frontier.lower_to(variable_of(scope.decisions[random_() % scope.decisions.size()].node), 0);
  std::uniform_real_distribution<float> luck;
  while (wanted > 0 && !frontier.empty()) {
    const auto [distance, variable] = frontier.pop();
    interruption_point();
    distance_[variable] = distance;
    wanted -= kept_[variable] ? 1 : 0;
    for (const std::uint32_t relation : relations.of[variable]) {
      if (crossed[relation]) continue;
      crossed[relation] = true;
      const auto size =
          static_cast<float>(relations.members[relation].size() + relations.of[variable].size());
      work_ += 8 * std::ssize(relations.members[relation]);
      const float reached = distance + size * luck(random_);
      for (const std::uint32_t member : relations.members[relation]) {
        if (distance_[member] == kFar && (!frontier.contains(member) || reached < frontier.key(member)))
          frontier.lower_to(member, reached);
      }
    }
  }
}

void Selection::rank(const Assignment& values, const Scope& scope, Shape shape) {
  const Decision& centre = scope.decisions[random_() % scope.decisions.size()];
  const std::uint64_t salt = random_();
  const auto scatter = [salt](double key) {
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
    const std::uint64_t mixed = (std::hash<double>()(key) ^ salt) * kMixer;
    return static_cast<double>((mixed ^ mixed >> 32U) * kMixer >> 11U);
  };
  const auto value = [&](const Decision& each) { return static_cast<double>(value_of(values, each.node)); };
  const auto distance = [&](const Decision& each) -> double {
    switch (shape) {
      case Shape::Stretch:
        return static_cast<double>(std::abs(&each - &centre));
      case Shape::NearRows:
        return std::abs(each.row - centre.row);
      case Shape::NearColumns:
        return std::abs(each.column - centre.column);
      case Shape::Rows:
        return scatter(each.row);
      case Shape::Columns:
        return scatter(each.column);
      case Shape::NearValues:
        return std::abs(value(each) - value(centre));
      case Shape::Values:
        return scatter(value(each));
      case Shape::Related:
        return distance_[variable_of(each.node)];
      default:
        return 0;
    }
  };
  ranked_.clear();
  for (const Decision& each : scope.decisions) ranked_.emplace_back(distance(each), each.node);
  std::shuffle(ranked_.begin(), ranked_.end(), random_);
  std::stable_sort(ranked_.begin(), ranked_.end(),
                   interruptible([](const auto& a, const auto& b) { return a.first < b.first; }));
  work_ += 30 * std::ssize(ranked_);
}

void Selection::keep_value(Node node, Weight value) {
  const ValueLinks::Entry* entry = inference_.values.find(variable_of(node), is_minus(node) ? -value : value);
  if (entry != nullptr) return literals_.push_back(entry->literal);
  literals_.insert(literals_.end(), {at_most(node, value), at_least(node, value)});
}

const Literals& Selection::keep(const Assignment& values, const Scope& scope, Shape shape, double freed) {
  const auto count = static_cast<std::size_t>(std::ceil(freed * static_cast<double>(scope.decisions.size())));
  if (shape == Shape::Related) walk_relations(scope, count);
  rank(values, scope, shape);
  literals_.clear();
  std::fill(kept_.begin(), kept_.end(), false);
  for (std::size_t place = ranked_.size(); place-- > count;) {
    interruption_point();
    const Node node = ranked_[place].second;
    const std::uint32_t variable = variable_of(node);
    if (!scope.keeps_orders || !is_start_[variable]) {
      keep_value(node, value_of(values, node));
      continue;
    }
    kept_[variable] = true;
    for (const auto& [other, guard] : orders_[variable]) {
      if (kept_[other] && satisfies(values, guard)) literals_.push_back(guard);
    }
    if (orders_[variable].empty()) literals_.push_back(at_most(plus(variable), values[variable]));
  }
  return literals_;
}

}  // namespace utvpi::detail::solver
