#include "learning/brancher.hpp"

namespace utvpi::detail::learning {

Brancher::Brancher(const Problem& problem, const Inference& inference, double decay, std::uint64_t seed)
    : problem_(problem),
      inference_(inference),
      state_(inference.state),
      records_(problem.node_count() / 2),
      decay_(decay) {
  classify(problem);
  list_options(problem);
  queue_.grow_to(records_.size());
  waiting_.grow_to(integers_.size());
  std::mt19937_64 random(seed);
  constexpr double kTieBreak = 1e-6 / static_cast<double>(std::mt19937_64::max());
  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    records_[variable].activity = kTieBreak * static_cast<double>(random());
    if (records_[variable].kind == Kind::Boolean) queue_.lower_to(variable, -records_[variable].activity);
  }
}

void Brancher::classify(const Problem& problem) {
  const auto split = [&](Node node) { records_[variable_of(node)].kind = Kind::Split; };
  for (const Sum& sum : problem.sums) {
    for (const Term& term : sum.terms) split(term.node);
  }
  for (const Cumulative& resource : problem.cumulatives) {
    for (const Task& task : resource.tasks) {
      for (const Node node : {task.start, task.duration, task.demand}) split(node);
    }
  }
  for (const Literals& clause : problem.clauses) {
    for (const Literal literal : clause) split(literal.node);
  }
  if (problem.objective) records_[variable_of(*problem.objective)].kind = Kind::Plain;

  std::vector<bool> merged(records_.size());
  for (const auto& pair : problem.merged) merged[variable_of(pair.first.node)] = true;
  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    const Node node = plus(variable);
    if (merged[variable] || problem.fixed(node)) continue;
    if (problem.is_boolean(node)) {
      records_[variable].kind = Kind::Boolean;
    } else if (problem.objective && variable == variable_of(*problem.objective)) {
      integers_.push_back(*problem.objective);
    } else {
      integers_.push_back(inference_.edges.aligned(node));
    }
  }
}

void Brancher::list_options(const Problem& problem) {
  for (const Machine& machine : problem.machines) {
    for (const Machine::Operation& operation : machine.operations) {
      if (!problem.holds(operation.present)) options_.emplace(operation.start, Option{&machine, &operation});
    }
  }
}

std::optional<Literal> Brancher::earliest_machine(Node start) const {
  std::optional<Literal> best;
  Weight best_end = std::numeric_limits<Weight>::max();
  const auto [first, last] = options_.equal_range(start);
  for (auto each = first; each != last; ++each) {
    const auto [machine, operation] = each->second;
    if (state_.holds(operation->present) || state_.holds(!operation->present)) continue;
    Weight begin = state_.lower(start);
    for (const Machine::Operation& other : machine->operations) {
      if (state_.holds(other.present) && state_.fixed(other.start))
        begin = std::max(begin, state_.lower(other.start) + other.duration);
    }
    if (begin + operation->duration >= best_end) continue;
    best_end = begin + operation->duration;
    best = operation->present;
  }
  return best;
}

void Brancher::bump(std::uint32_t variable) {
  Record& record = records_[variable];
  record.activity += increment_;
  if (queue_.contains(variable) || record.kind == Kind::Split) queue_.lower_to(variable, -record.activity);
}

// A bound in a clause hides the orderings that pushed it, and those are what the search decides.
void Brancher::bump_orderings_behind(Literal bound) {
  constexpr int kArcsBack = 3;
  for (int step = 0; step < kArcsBack && !state_.holds_at_root(bound); ++step) {
    const Reason reason = state_.trail().event(state_.trail().cause(bound.node, bound.value)).reason;
    if (reason.source != Source::Arc) return;
    const Literal guard = inference_.edges.guard(reason.index);
    if (guard != kTrue) bump(variable_of(guard.node));
    bound = inference_.edges.premise(reason.index, bound.value);
  }
}

void Brancher::learn(const Lesson& lesson) {
  for (const Literal literal : lesson.met) {
    Record& record = records_[variable_of(literal.node)];
    if (record.kind == Kind::Plain) continue;
    record.cut = is_minus(literal.node) ? (!literal).value : literal.value;
    bump(variable_of(literal.node));
  }
  for (const Literal literal : lesson.clause) bump_orderings_behind(!literal);
  increment_ /= decay_;
  constexpr double kRescaleAbove = 1e100;
  if (increment_ < kRescaleAbove) return;
  increment_ /= kRescaleAbove;
  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    records_[variable].activity /= kRescaleAbove;
    if (queue_.contains(variable)) queue_.change(variable, -records_[variable].activity);
  }
}

void Brancher::guide(const Assignment& values) {
  guided_ = true;
  for (std::size_t variable = 0; variable < records_.size(); ++variable)
    records_[variable].value = values[variable];
}

Literal Brancher::choose_boolean(std::uint32_t variable) const {
  const Literal low = at_most(plus(variable), state_.lower(plus(variable)));
  if (const int value = records_[variable].value; value != kNoValue) return value <= low.value ? low : !low;
  return inference_.edges.room(state_, low) >= inference_.edges.room(state_, !low) ? low : !low;
}

std::optional<Literal> Brancher::most_active() {
  for (; !queue_.empty(); queue_.pop()) {
    const std::uint32_t variable = queue_.top().item;
    const Record& record = records_[variable];
    const Node node = plus(variable);
    if (state_.fixed(node)) continue;
    if (record.kind == Kind::Boolean) return choose_boolean(variable);
    if (state_.lower(node) <= record.cut && record.cut < state_.upper(node)) {
      return record.value <= record.cut ? at_most(node, record.cut) : !at_most(node, record.cut);
    }
    // Only towards a known value: from a bound, the search could step through the horizon.
    if (guided_ && !problem_.sums.empty() && record.cut != kNoValue && !inference_.edges.mixed(node))
      return narrow(node);
  }
  return std::nullopt;
}

// Tasks are placed in the order of the best schedule, or else earliest first. The objective goes first if
// only edges constrain it, because then its bound can be reached, and otherwise last.
Weight Brancher::urgency(Node node) const {
  if (node == problem_.objective) {
    const bool first =
        problem_.sums.empty() && problem_.cumulatives.empty() && (guided_ || problem_.machines.empty());
    return first ? std::numeric_limits<Weight>::min() : std::numeric_limits<Weight>::max();
  }
  const int value = records_[variable_of(node)].value;
  if (!guided_) return state_.lower(node);
  return is_minus(node) ? -value : value;
}

std::optional<Node> Brancher::next_integer() {
  if (!std::exchange(waiting_ready_, true)) {
    waiting_.clear();
    for (std::uint32_t place = 0; place < integers_.size(); ++place) {
      if (!state_.fixed(integers_[place])) waiting_.lower_to(place, urgency(integers_[place]));
    }
  }
  while (!waiting_.empty()) {
    const auto [key, place] = waiting_.top();
    const Node node = integers_[place];
    if (state_.fixed(node)) {
      waiting_.pop();
    } else if (urgency(node) > key) {
      waiting_.change(place, urgency(node));
    } else {
      return node;
    }
  }
  return std::nullopt;
}

// Earliest is best for a makespan. With sums it may not be, so there the best solution's value comes first.
Literal Brancher::narrow(Node node) const {
  if (!guided_ || problem_.sums.empty() || node == problem_.objective)
    return at_most(node, state_.lower(node));
  const int value = records_[variable_of(node)].value;
  const Weight target =
      std::clamp<Weight>(is_minus(node) ? -value : value, state_.lower(node), state_.upper(node));
  return target < state_.upper(node) ? at_most(node, target) : at_least(node, target);
}

}  // namespace utvpi::detail::learning
