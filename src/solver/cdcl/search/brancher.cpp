#include "solver/cdcl/search/brancher.hpp"

#include <algorithm>
#include <random>

namespace utvpi::detail::solver {

Brancher::Brancher(const Problem& problem, const Inference& inference, double decay, std::uint64_t seed)
    : problem_(problem),
      edges_(inference.edges),
      state_(inference.state),
      values_(inference.values),
      records_(problem.variable_count()),
      decay_(decay) {
  queue_.grow_to(records_.size());
  waiting_.grow_to(records_.size());
  classify();
  spread_roles();
  std::mt19937_64 random(seed);
  constexpr double kTieBreak = 1e-6 / static_cast<double>(std::mt19937_64::max());
  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    records_[variable].activity = kTieBreak * static_cast<double>(random());
    interruption_point();
    if (records_[variable].kind == Kind::Boolean) queue_.lower_to(variable, -records_[variable].activity);
  }
  for (const std::uint32_t variable : integers_) wait(variable);
}

void Brancher::classify() {
  for (const std::unique_ptr<Constraint>& constraint : problem_.constraints) {
    for (const auto [node, role] : constraint->uses()) {
      interruption_point();
      if (role == Role::Implied || problem_.fixed(node)) continue;
      Record& record = records_[variable_of(node)];
      record.kind = Kind::Split;
      record.role = std::max(record.role, role);
    }
  }
  for (const Literals& clause : problem_.clauses) {
    interruption_point();
    for (const Literal literal : clause) records_[variable_of(literal.node)].kind = Kind::Split;
  }
  for (const auto& [variable, domain] : problem_.domains) records_[variable].kind = Kind::Split;
  const std::uint32_t objective = variable_of(problem_.objective.value_or(kZero));
  records_[objective].kind = Kind::Plain;

  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    Record& record = records_[variable];
    interruption_point();
    record.node = is_minus(edges_.network().sign_class(plus(variable))) ? minus(variable) : plus(variable);
    if (problem_.fixed(record.node)) continue;
    if (problem_.is_boolean(record.node)) {
      record.kind = Kind::Boolean;
    } else if (variable != objective) {
      record.waits = true;
      integers_.push_back(variable);
    }
  }
}

// Fixing one variable moves all those that edges connect it to, so each takes its component's strongest role.
void Brancher::spread_roles() {
  const auto first_joined = [&](const Record& record) -> Record& {
    return records_[variable_of(edges_.network().sign_class(record.node))];
  };
  for (const Record& record : records_)
    first_joined(record).role = std::max(first_joined(record).role, record.role);
  for (Record& record : records_) record.role = first_joined(record).role;
}

void Brancher::bump(std::uint32_t variable) {
  Record& record = records_[variable];
  record.activity += increment_;
  if (queue_.contains(variable) || record.kind == Kind::Split) queue_.lower_to(variable, -record.activity);
}

// The search decides orderings, but a nogood shows only the bounds that they pushed. So bump the guards too.
void Brancher::bump_orderings_behind(Literal bound) {
  constexpr int kArcsBack = 3;
  for (int step = 0; step < kArcsBack && edges_.is_end(bound.node) && !state_.root().holds(bound); ++step) {
    const Reason reason = state_.trail().event(state_.trail().cause(bound.node, bound.value)).reason;
    if (reason.source != Source::Arc) return;
    const Literal guard = edges_.guard(reason.index);
    if (guard != kTrue) bump(variable_of(guard.node));
    bound = edges_.premise(reason.index, bound.value);
  }
}

void Brancher::learn(const Nogood& nogood) {
  for (const Literal literal : nogood.involved) {
    Record& record = records_[variable_of(literal.node)];
    if (record.kind == Kind::Plain) continue;
    record.cut = is_minus(literal.node) ? (!literal).value : literal.value;
    bump(variable_of(literal.node));
    bump_orderings_behind(literal);
  }
  for (const Literal literal : nogood.clause) bump_orderings_behind(!literal);
  ++conflicts_;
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
  for (std::size_t variable = 0; variable < values.size(); ++variable)
    records_[variable].value = values[variable];
  for (const auto& [variable, inequality] : comparisons_)
    records_[variable].value = satisfies(values, inequality) ? 1 : 0;
  waiting_.clear();
  for (const std::uint32_t variable : integers_) wait(variable);
}

void Brancher::forget_values() {
  guided_ = false;
  for (Record& record : records_) record.value = kNoValue;
  waiting_.clear();
  for (const std::uint32_t variable : integers_) wait(variable);
}

void Brancher::prefer(const Literals& literals) {
  for (const auto [node, bound] : literals) {
    const Weight value = is_minus(node) ? -bound : bound;
    records_[variable_of(node)].value = value;
    for (const ValueLinks::Entry& entry : values_.of(variable_of(node))) {
      const Literal truth = entry.value == value ? entry.literal : !entry.literal;
      records_[variable_of(truth.node)].value = is_minus(truth.node) ? -truth.value : truth.value;
    }
  }
}

void Brancher::add(Node node) {
  records_.push_back(
      {.value = state_.lower(node), .node = node, .kind = Kind::Split, .waits = true, .added = true});
  queue_.grow_to(records_.size());
  waiting_.grow_to(records_.size());
  integers_.push_back(variable_of(node));
  wait(variable_of(node));
}

void Brancher::add_comparison(const Inequality& inequality) {
  const auto variable = static_cast<std::uint32_t>(records_.size());
  comparisons_.emplace_back(variable, inequality);
  records_.push_back({.node = plus(variable), .kind = Kind::Boolean, .added = true});
  queue_.grow_to(records_.size());
  waiting_.grow_to(records_.size());
  queue_.lower_to(variable, 0);
}

void Brancher::stop_splitting(std::uint32_t variable) {
  Record& record = records_[variable];
  if (record.kind != Kind::Split) return;
  record.kind = Kind::Plain;
  record.cut = kNoValue;
}

void Brancher::defer(std::uint32_t variable) {
  Record& record = records_[variable];
  if (record.kind != Kind::Boolean) return;
  record = {.node = plus(variable), .waits = true, .added = true};
  integers_.push_back(variable);
}

void Brancher::gather_open() {
  queue_.clear();
  for (std::uint32_t variable = 0; variable < records_.size(); ++variable) {
    Record& record = records_[variable];
    interruption_point();
    record.cut = kNoValue;
    if (record.kind == Kind::Boolean && !state_.fixed(plus(variable)))
      queue_.lower_to(variable, -record.activity);
  }
}

Literal Brancher::choose_boolean(std::uint32_t variable) const {
  // Deciding x != v achieves little, so a value literal is replaced by x = the value that x should have.
  if (const ValueLinks::Entry* entry = values_.meaning_of(variable)) {
    if (records_[variable].value == kNoValue) return entry->literal;
    const std::uint32_t x = variable_of(entry->x);
    const ValueLinks::Entry* wanted = guided_ && !saves_phases ? values_.find(x, records_[x].value) : nullptr;
    if (wanted != nullptr && state_.open(wanted->literal)) return wanted->literal;
  }
  const Literal low = at_most(plus(variable), state_.lower(plus(variable)));
  if (const Weight value = records_[variable].value; value != kNoValue)
    return value <= low.value ? low : !low;
  return edges_.room(low) >= edges_.room(!low) ? low : !low;
}

// Whether the Boolean's two values put the same two variables in opposite orders, with a gap between them.
bool Brancher::is_ordering(std::uint32_t variable) const {
  const std::span<const Conditional> one = edges_.network().guarded(plus(variable));
  const std::span<const Conditional> other = edges_.network().guarded(minus(variable));
  if (one.empty() || other.empty()) return false;
  return one.front().inequality.width_with(other.front().inequality).value_or(0) < -1;
}

// About the share of their windows that an ordering's two tasks fill. If high, either value prunes much.
double Brancher::tightness(std::uint32_t variable) const {
  constexpr double kLeast = 0.01;
  if (!is_ordering(variable)) return kLeast;
  double overlap = -1;
  for (const Guard guard : {plus(variable), minus(variable)}) {
    const auto [p, q, d] = edges_.network().guarded(guard).front().inequality;
    const double cut = static_cast<double>(state_.upper(p) + state_.upper(q)) - static_cast<double>(d);
    overlap += std::max(
        kLeast, cut / (static_cast<double>(state_.width(p)) + static_cast<double>(state_.width(q)) + 1));
  }
  return std::max(kLeast, overlap);
}

// Picks among the most active Booleans by activity * tightness. The top of the queue must be an open Boolean.
std::uint32_t Brancher::tightest_of_most_active() {
  constexpr std::size_t kCandidates = 24;
  std::uint32_t best = queue_.top().item;
  if (!is_ordering(best)) return best;
  double best_score = 0;
  for (candidates_.clear(); candidates_.size() < kCandidates && !queue_.empty();) {
    const std::uint32_t variable = queue_.pop().item;
    if (state_.fixed(plus(variable))) continue;
    candidates_.push_back(variable);
    if (records_[variable].kind != Kind::Boolean) continue;
    const double score = records_[variable].activity * tightness(variable);
    if (score <= best_score) continue;
    best_score = score;
    best = variable;
  }
  for (const std::uint32_t variable : candidates_) queue_.lower_to(variable, -records_[variable].activity);
  return best;
}

std::optional<Literal> Brancher::most_active() {
  for (; !queue_.empty(); queue_.pop()) {
    interruption_point();
    const std::uint32_t variable = queue_.top().item;
    const Record& record = records_[variable];
    const Node node = plus(variable);
    if (state_.fixed(node)) continue;
    if (record.kind == Kind::Boolean) return choose_boolean(tightest_of_most_active());
    if (state_.lower(node) <= record.cut && record.cut < state_.upper(node))
      return record.value <= record.cut ? at_most(node, record.cut) : !at_most(node, record.cut);
    // Branch only towards a known value: from a bound, the search could step through the whole horizon.
    if (follows_best(record) && record.cut != kNoValue && !edges_.network().mixed(node)) return narrow(node);
  }
  return std::nullopt;
}

Literals Brancher::splits(std::size_t count) const {
  std::vector<std::pair<double, Literal>> scored;
  for (std::uint32_t variable = 0; variable < problem_.variable_count(); ++variable) {
    const Record& record = records_[variable];
    const Node node = plus(variable);
    const bool is_objective = variable == variable_of(problem_.objective.value_or(kZero));
    if (state_.fixed(node) || record.kind == Kind::Plain || is_objective) continue;
    if (record.kind == Kind::Boolean) {
      scored.emplace_back(record.activity * (is_ordering(variable) ? tightness(variable) : 1),
                          choose_boolean(variable));
    } else if (state_.lower(node) <= record.cut && record.cut < state_.upper(node)) {
      scored.emplace_back(record.activity, at_most(node, record.cut));
    }
  }
  const auto end = scored.begin() + static_cast<std::ptrdiff_t>(std::min(count, scored.size()));
  std::partial_sort(scored.begin(), end, scored.end(),
                    [](const auto& a, const auto& b) { return a.first > b.first; });
  Literals splits;
  for (const auto& [score, literal] : std::span(scored.begin(), end)) splits.push_back(literal);
  return splits;
}

// Tasks are placed in the order of the incumbent, or else earliest first.
Weight Brancher::urgency(const Record& record) const {
  if (record.added) return kValueLimit;
  if (!guided_) return state_.lower(record.node);
  return is_minus(record.node) ? -record.value : record.value;
}

void Brancher::wait(std::uint32_t variable) {
  const Weight key = urgency(records_[variable]);
  if (!waiting_.contains(variable) || key < waiting_.key(variable)) waiting_.lower_to(variable, key);
}

std::optional<Node> Brancher::next_integer() {
  while (!waiting_.empty()) {
    interruption_point();
    const auto [key, variable] = waiting_.top();
    const Record& record = records_[variable];
    if (state_.fixed(record.node)) {
      waiting_.pop();
    } else if (urgency(record) > key) {
      waiting_.change(variable, urgency(record));
    } else {
      return record.node;
    }
  }
  return std::nullopt;
}

// If only edges constrain the objective, its lower bound is feasible and is tried first. Else it goes last.
bool Brancher::objective_goes_first() const {
  return problem_.objective && !state_.fixed(*problem_.objective) &&
         records_[variable_of(*problem_.objective)].role == Role::Implied;
}

std::optional<Literal> Brancher::towards_a_value() {
  if (!objective_goes_first()) {
    if (const std::optional<Node> node = next_integer()) return narrow(*node);
    if (!problem_.objective || state_.fixed(*problem_.objective)) return std::nullopt;
  }
  return at_most(*problem_.objective, state_.lower(*problem_.objective));
}

bool Brancher::is_plain(const Record& record) const {
  return record.role == Role::Implied && !record.added && !edges_.network().mixed(record.node);
}

bool Brancher::next_is_plain() {
  const std::optional<Node> node = objective_goes_first() ? std::nullopt : next_integer();
  return node && is_plain(records_[variable_of(*node)]);
}

Literals Brancher::plain_lower_bounds() const {
  Literals bounds;
  for (const std::uint32_t variable : integers_) {
    const Record& record = records_[variable];
    if (is_plain(record)) bounds.push_back(at_most(record.node, state_.lower(record.node)));
  }
  return bounds;
}

// The earliest start is best for a makespan. In a sum it may not be, so there the incumbent's value is tried
// first, but only half of the time: near the incumbent, the objective may improve one unit at a time.
bool Brancher::follows_best(const Record& record) const {
  constexpr std::int64_t kTurn = 256;
  return guided_ && !takes_least_values && record.role == Role::Weighed && conflicts_ / kTurn % 2 == 0;
}

Literal Brancher::narrow(Node node) const {
  const Record& record = records_[variable_of(node)];
  if (!follows_best(record)) return at_most(node, state_.lower(node));
  const Weight target =
      std::clamp(is_minus(node) ? -record.value : record.value, state_.lower(node), state_.upper(node));
  return target < state_.upper(node) ? at_most(node, target) : at_least(node, target);
}

}  // namespace utvpi::detail::solver
