#include "solver/cdcl/search/fixed_search.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

FixedSearch::FixedSearch(const Problem& problem, const Inference& inference, std::uint64_t seed)
    : problem_(problem), state_(inference.state), values_(inference.values), random_(seed) {
  const auto weighs = [](const SearchAnnotation& annotation) {
    return annotation.strategy.merit >= Merit::Failures;
  };
  if (std::ranges::any_of(problem.annotations, weighs)) failures_.resize(problem.variable_count());
}

void FixedSearch::learn(const Nogood& nogood) {
  constexpr double kGrowth = 1.01;
  constexpr double kRescaleAbove = 1e100;
  if (failures_.empty()) return;
  for (const Literal literal : nogood.involved) {
    const ValueLinks::Entry* value = values_.meaning_of(variable_of(literal.node));
    if (value != nullptr) failures_[variable_of(value->x)] += increment_;
    if (variable_of(literal.node) < failures_.size()) failures_[variable_of(literal.node)] += increment_;
  }
  increment_ *= kGrowth;
  if (increment_ < kRescaleAbove) return;
  increment_ /= kRescaleAbove;
  for (double& each : failures_) each /= kRescaleAbove;
}

bool FixedSearch::is_open(const Target& target) const {
  const auto is_undecided = [&](const ValueLiteral& each) { return state_.open(each.literal); };
  return !state_.fixed(target.view.node) || std::ranges::any_of(target.members, is_undecided);
}

std::optional<Literal> FixedSearch::decide() {
  if (const std::optional<Literal> half = std::exchange(second_half_, {}); half && state_.open(*half))
    return half;
  Settled next = settled_.empty() ? Settled() : settled_.back();
  for (; next.annotation < problem_.annotations.size(); ++next.annotation, next.target = 0) {
    const std::vector<Target>& targets = problem_.annotations[next.annotation].targets;
    while (next.target < targets.size() && !is_open(targets[next.target])) ++next.target;
    if (next.target < targets.size()) break;
  }
  next.level = state_.level();
  if (settled_.empty() || settled_.back().level < next.level) settled_.emplace_back();
  settled_.back() = next;
  if (next.annotation == problem_.annotations.size()) return std::nullopt;

  const auto& [targets, strategy] = problem_.annotations[next.annotation];
  const Target& target = choose(std::span(targets).subspan(next.target), strategy);
  const Literal first =
      target.members.empty() ? choose_value(target, strategy.value) : choose_member(target, strategy.value);
  if (strategy.exclude) second_half_.reset();
  return strategy.exclude ? !first : first;
}

const Target& FixedSearch::choose(std::span<const Target> targets, const Strategy& strategy) {
  const Target* best = targets.data();
  if (strategy.merit == Merit::InputOrder) return *best;
  work_ += 2 * std::ssize(targets);
  const double sign = strategy.least ? -1 : 1;
  double best_merit = sign * merit(*best, strategy.merit);
  for (const Target& target : targets.subspan(1)) {
    if (!is_open(target)) continue;
    const double its_merit = sign * merit(target, strategy.merit);
    if (its_merit <= best_merit) continue;
    best = &target;
    best_merit = its_merit;
  }
  return *best;
}

double FixedSearch::size(const Target& target) const {
  if (!target.members.empty()) {
    return static_cast<double>(std::ranges::count_if(
        target.members, [&](const ValueLiteral& each) { return state_.open(each.literal); }));
  }
  const std::uint32_t left = values_.left(variable_of(target.view.node));
  if (left > 0) return left;
  return static_cast<double>(problem_.original(target.view.node, state_.width(target.view.node))) + 1;
}

double FixedSearch::extreme_value(const Target& target, bool greatest) const {
  const auto [node, offset] = target.view;
  Wide found = problem_.original(node, greatest ? state_.upper(node) : state_.lower(node)) + offset;
  for (const auto& [member, held] : target.members) {
    if (!state_.open(held)) continue;
    found = member;
    if (!greatest) break;
  }
  return static_cast<double>(found);
}

// The decayed number of conflicts. The degree breaks ties, and decides until there are conflicts.
double FixedSearch::failures(const Target& target) const {
  constexpr double kPerConstraint = 1e-3;
  double total = failures_[variable_of(target.view.node)];
  for (const ValueLiteral& member : target.members) total += failures_[variable_of(member.literal.node)];
  return total / increment_ + kPerConstraint * target.degree;
}

double FixedSearch::merit(const Target& target, Merit kind) {
  const Node node = target.view.node;
  switch (kind) {
    case Merit::Random:
      return static_cast<double>(random_());
    case Merit::Size:
      return size(target);
    case Merit::Min:
    case Merit::Max:
      return extreme_value(target, kind == Merit::Max);
    case Merit::Regret:
      return target.members.empty() ? static_cast<double>(value_at(node, 1) - state_.lower(node)) : 1;
    case Merit::Degree:
      return target.degree;
    case Merit::SmallThenDegree:
      return -size(target) - 1.0 / (target.degree + 2);
    case Merit::Failures:
    case Merit::Action:
      return failures(target);
    default:
      return failures(target) / size(target);
  }
}

bool FixedSearch::allows(Node node, Weight value) const {
  const ValueLinks::Entry* entry = values_.find(variable_of(node), is_minus(node) ? -value : value);
  return entry != nullptr ? !state_.holds(!entry->literal) : values_.left(variable_of(node)) == 0;
}

Weight FixedSearch::value_at(Node node, Weight rank) const {
  const Weight left = values_.left(variable_of(node));
  if (left == 0) return std::min(state_.lower(node) + rank, state_.upper(node));
  if (is_minus(node)) return -value_at(opposite(node), left - 1 - rank);
  for (const ValueLinks::Entry& entry : values_.of(variable_of(node))) {
    if (!state_.holds(!entry.literal) && rank-- == 0) return entry.value;
  }
  return state_.upper(node);
}

// Of two values that are equally near, the smaller.
Weight FixedSearch::nearest_middle(Node node) const {
  if (values_.left(variable_of(node)) == 0) return state_.lower(node) + state_.width(node) / 2;
  const auto rank = [&](Weight value) {
    return std::pair(std::abs((value - state_.lower(node)) - (state_.upper(node) - value)), value);
  };
  Weight best = state_.lower(node);
  for (const ValueLinks::Entry& entry : values_.of(variable_of(node))) {
    const Weight value = is_minus(node) ? -entry.value : entry.value;
    if (!state_.holds(!entry.literal) && rank(value) < rank(best)) best = value;
  }
  return best;
}

Literal FixedSearch::take(Node node, Weight value) const {
  const ValueLinks::Entry* entry = values_.find(variable_of(node), is_minus(node) ? -value : value);
  if (entry != nullptr && state_.open(entry->literal)) return entry->literal;
  return value > state_.lower(node) ? at_least(node, value) : at_most(node, value);
}

// Rounded as Gecode does.
Literal FixedSearch::lower_half(View view) const {
  const Wide middle = (state_.least(view) + state_.most(view)) / 2;
  return view.at_most(std::min(middle, state_.most(view) - 1));
}

Literal FixedSearch::choose_value(const Target& target, ValueChoice choice) {
  const Node node = target.view.node;
  const Weight left = values_.left(variable_of(node));
  const Weight last = left > 0 ? left - 1 : state_.width(node);
  Weight value = state_.lower(node);
  switch (choice) {
    case ValueChoice::Max:
      value = state_.upper(node);
      break;
    case ValueChoice::Median:
      value = value_at(node, last / 2);
      break;
    case ValueChoice::Middle:
      value = nearest_middle(node);
      break;
    case ValueChoice::Random:
      value = value_at(node, std::uniform_int_distribution<Weight>(0, last)(random_));
      break;
    case ValueChoice::Interval:
      if (left == 0 || last == state_.width(node)) return lower_half(target.view);
      while (allows(node, value + 1)) ++value;
      return at_most(node, value);
    case ValueChoice::Split:
      return lower_half(target.view);
    case ValueChoice::ReverseSplit:
      return !lower_half(target.view);
    case ValueChoice::RandomSplit:
      return random_() % 2 == 0 ? lower_half(target.view) : !lower_half(target.view);
    default:
      break;
  }
  const Literal first = take(node, value);
  if (first == at_least(node, value)) second_half_ = at_most(node, value);
  return first;
}

Literal FixedSearch::choose_member(const Target& target, ValueChoice choice) {
  const auto last = static_cast<Weight>(size(target)) - 1;
  Weight rank = 0;
  if (choice == ValueChoice::Max || choice == ValueChoice::ReverseSplit) rank = last;
  if (choice == ValueChoice::Median || choice == ValueChoice::Middle) rank = last / 2;
  if (choice == ValueChoice::Random || choice == ValueChoice::RandomSplit)
    rank = std::uniform_int_distribution<Weight>(0, last)(random_);
  const auto is_it = [&](const ValueLiteral& each) { return state_.open(each.literal) && rank-- == 0; };
  return std::ranges::find_if(target.members, is_it)->literal;
}

}  // namespace utvpi::detail::solver
