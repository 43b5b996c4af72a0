// The public face of the library: checks each call, and translates it to signed variables.
#include "utvpi/engine.hpp"

#include <algorithm>
#include <string>

#include "engine/batch.hpp"
#include "engine/conflict.hpp"
#include "engine/reasoner.hpp"

namespace utvpi {

using detail::Inequality;
using detail::kNoNode;
using detail::Node;
using detail::Weight;
using detail::engine::kInfinite;
using detail::engine::kLongestPath;
using detail::engine::Reasoner;
using detail::engine::Record;
using detail::engine::System;
using detail::engine::Walk;
using detail::engine::Watches;

namespace {

constexpr std::size_t kMaxVariables = std::size_t{1} << 28U;
constexpr std::size_t kMaxDenseVariables = 8192;  // a matrix of 2 GiB

/// A simple path has two arcs for each variable at most, and a bound's arc weighs twice its constant.
Weight max_constant_for(std::size_t variables) {
  return kLongestPath / 4 / static_cast<Weight>(std::max<std::size_t>(variables, 1));
}

std::unique_ptr<Reasoner> make_reasoner(Algorithm algorithm, System& system, Watches& watches) {
  switch (algorithm) {
    case Algorithm::ScSt:
      return detail::engine::make_scst(system, watches);
    case Algorithm::IncLaMu:
      return std::make_unique<Reasoner>(system, watches);
    case Algorithm::LaMu:
      return detail::engine::make_lamu(system, watches);
    case Algorithm::HaSt:
      return detail::engine::make_hast(system, watches);
  }
  throw UsageError("utvpi: unknown algorithm");
}

/// 0 <= d.
bool is_constant(const Inequality& inequality) { return inequality.p == kNoNode; }

Term term_of(Node node) { return {detail::is_minus(node) ? -1 : 1, Variable{detail::variable_of(node)}}; }

}  // namespace

struct Engine::State {
  struct Scope {
    System::Checkpoint system;
    Watches::Checkpoint watches;
    Weight largest_constant;
  };

  /// What `conflict` needs. A single constraint is refuted only when the caller asks.
  struct Refusal {
    std::vector<Record> records;  // those refused that may take part
    Walk walk;                    // empty for a single constraint
  };

  explicit State(Algorithm algorithm)
      : reasoner(make_reasoner(algorithm, system, watches)),
        max_variables(algorithm == Algorithm::HaSt ? kMaxDenseVariables : kMaxVariables) {}

  [[nodiscard]] Node node_of(Term term) const {
    if (term.coefficient() == 0) return kNoNode;
    const std::uint32_t index = term.variable().index;
    if (index >= system.node_count() / 2) {
      throw UsageError("utvpi: unknown variable; the engine has " + std::to_string(system.node_count() / 2));
    }
    return term.coefficient() > 0 ? detail::plus(index) : detail::minus(index);
  }

  /// No path tells apart two constants beyond the longest path, so those are clamped.
  [[nodiscard]] Inequality translate(const Constraint& constraint) const {
    const Node p = node_of(constraint.sum.first);
    const Node q = node_of(constraint.sum.second);
    const Weight d = std::clamp(constraint.bound, -2 * kLongestPath, 2 * kLongestPath);
    if (p == detail::opposite(q) || (p == kNoNode && q == kNoNode)) return {kNoNode, kNoNode, d};
    if (p == kNoNode || q == kNoNode) return {std::min(p, q), std::min(p, q), 2 * d};
    return {p, q, d};
  }

  [[nodiscard]] Inequality translate_to_add(const Constraint& constraint) const {
    if (constraint.bound > max_constant || constraint.bound < -max_constant) {
      throw UsageError("utvpi: the constant " + std::to_string(constraint.bound) +
                       " is beyond the limit of " + std::to_string(max_constant));
    }
    return translate(constraint);
  }

  [[nodiscard]] bool implies(const Inequality& inequality) const {
    return is_constant(inequality) ? inequality.d >= 0 : reasoner->implies(inequality);
  }

  Status refuse_constant(const Record& record) {
    refusal = Refusal{{record}, {}};
    return Status::NoRationalSolution;
  }

  System system;
  Watches watches;
  std::unique_ptr<Reasoner> reasoner;
  std::size_t max_variables;
  Weight max_constant = max_constant_for(0);
  Weight largest_constant = 0;  // in magnitude, of the constraints in force
  std::vector<Scope> scopes;
  std::optional<Refusal> refusal;
  int visits = 0;  // calls of `for_each_implied` under way
};

Engine::Engine(Algorithm algorithm) : state_(std::make_unique<State>(algorithm)) {}
Engine::Engine(Engine&& other) noexcept = default;
Engine& Engine::operator=(Engine&& other) noexcept = default;
Engine::~Engine() = default;

Engine::State& Engine::state() const {
  if (!state_) throw UsageError("utvpi: the engine was moved from");
  return *state_;
}

Engine::State& Engine::state_to_change() {
  if (state().visits > 0) throw UsageError("utvpi: the engine cannot change during for_each_implied");
  return state();
}

Variable Engine::add_variables(std::size_t count) {
  State& self = state_to_change();
  const std::size_t first = variable_count();
  if (count > self.max_variables - first) {
    throw UsageError("utvpi: this algorithm takes at most " + std::to_string(self.max_variables) +
                     " variables");
  }
  if (self.largest_constant > max_constant_for(first + count)) {
    throw UsageError("utvpi: the constant " + std::to_string(self.largest_constant) + " is too large for " +
                     std::to_string(first + count) + " variables");
  }
  self.system.grow_to(2 * (first + count));
  self.reasoner->grown();
  self.max_constant = max_constant_for(first + count);
  return {static_cast<std::uint32_t>(first)};
}

std::size_t Engine::variable_count() const { return state().system.node_count() / 2; }

std::int64_t Engine::max_constant() const { return state().max_constant; }

Status Engine::add(const Constraint& constraint, ConstraintId id) {
  State& self = state_to_change();
  const Record record{self.translate_to_add(constraint), id};
  self.refusal.reset();
  if (is_constant(record.inequality))
    return constraint.bound >= 0 ? Status::Feasible : self.refuse_constant(record);
  const System::Checkpoint before = self.system.checkpoint();
  self.system.record(record);
  const Status status = self.reasoner->add_newest();
  if (status == Status::Feasible) {
    self.largest_constant = std::max(self.largest_constant, std::abs(constraint.bound));
  } else {
    self.system.undo(before);
    self.refusal = State::Refusal{{record}, {}};
  }
  return status;
}

Status Engine::add_all(std::span<const Constraint> constraints, std::span<const ConstraintId> ids) {
  State& self = state_to_change();
  if (!ids.empty() && ids.size() != constraints.size()) {
    throw UsageError("utvpi: " + std::to_string(ids.size()) + " ids for " +
                     std::to_string(constraints.size()) + " constraints");
  }
  const auto record_at = [&](std::size_t index) {
    return Record{self.translate_to_add(constraints[index]), ids.empty() ? index : ids[index]};
  };
  Weight largest = self.largest_constant;
  std::optional<Record> untrue;
  for (std::size_t index = 0; index < constraints.size(); ++index) {
    const Record record = record_at(index);
    if (!is_constant(record.inequality)) {
      largest = std::max(largest, std::abs(constraints[index].bound));
    } else if (record.inequality.d < 0 && !untrue) {
      untrue = record;
    }
  }
  self.refusal.reset();
  if (untrue) return self.refuse_constant(*untrue);

  const System::Checkpoint before = self.system.checkpoint();
  self.system.reserve_records(constraints.size());
  for (std::size_t index = 0; index < constraints.size(); ++index) {
    const Record record = record_at(index);
    if (!is_constant(record.inequality)) self.system.record(record);
  }
  Walk walk;
  const Status status = self.system.load(before.records, &walk);
  if (status == Status::Feasible) {
    self.largest_constant = largest;
    self.reasoner->loaded(before.records);
  } else {
    std::vector<Record> named = records_named_in(walk, self.system.records().subspan(before.records));
    self.refusal = State::Refusal{std::move(named), std::move(walk)};
    self.system.undo(before);
  }
  return status;
}

void Engine::push() {
  State& self = state_to_change();
  self.reasoner->push();
  self.scopes.push_back({self.system.checkpoint(), self.watches.checkpoint(), self.largest_constant});
}

void Engine::pop() {
  State& self = state_to_change();
  if (self.scopes.empty()) throw UsageError("utvpi: pop with no push");
  const State::Scope& scope = self.scopes.back();
  self.reasoner->pop();
  self.system.undo(scope.system);
  self.watches.undo(scope.watches);
  self.largest_constant = scope.largest_constant;
  self.scopes.pop_back();
  self.refusal.reset();
}

std::size_t Engine::depth() const { return state().scopes.size(); }

std::optional<std::int64_t> Engine::upper_bound(const Sum& sum) const {
  const Inequality terms = state().translate(sum <= 0);
  if (is_constant(terms)) return 0;
  const Weight bound = state().reasoner->bound(terms.p, terms.q);
  if (bound == kInfinite) return std::nullopt;
  return sum.first.coefficient() == 0 || sum.second.coefficient() == 0 ? bound / 2 : bound;
}

std::optional<std::int64_t> Engine::lower_bound(const Sum& sum) const {
  const std::optional<std::int64_t> negated = upper_bound(-sum);
  return negated ? std::optional(-*negated) : std::nullopt;
}

std::vector<std::int64_t> Engine::solution() const {
  return detail::integer_solution(state().system.graph(), state().system.potential());
}

bool Engine::implies(const Constraint& constraint) const {
  return state().implies(state().translate(constraint));
}

std::vector<bool> Engine::implies_each(std::span<const Constraint> constraints) const {
  State& self = state();
  std::vector<bool> implied(constraints.size());
  std::vector<Inequality> open;
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < constraints.size(); ++place) {
    const Inequality inequality = self.translate(constraints[place]);
    if (is_constant(inequality)) {
      implied[place] = inequality.d >= 0;
    } else {
      open.push_back(inequality);
      places.push_back(place);
    }
  }
  const std::vector<bool> answers = self.reasoner->implies_each(open);
  for (std::size_t index = 0; index < open.size(); ++index) implied[places[index]] = answers[index];
  return implied;
}

void Engine::for_each_implied(const std::function<bool(const Constraint&)>& visit) const {
  State& self = state();
  ++self.visits;
  try {
    self.reasoner->for_each_implied([&](const Inequality& implied) {
      const auto [p, q, d] = implied;
      return visit(p == q ? term_of(p) <= d / 2 : term_of(p) + term_of(q) <= d);
    });
  } catch (...) {
    --self.visits;
    throw;
  }
  --self.visits;
}

void Engine::watch(const Constraint& constraint, ConstraintId id) {
  State& self = state_to_change();
  const Inequality inequality = self.translate(constraint);
  const bool implied = self.implies(inequality);
  if (implied || !is_constant(inequality)) self.watches.add({inequality, id}, implied);
}

std::vector<ConstraintId> Engine::take_implied() { return state().watches.take_implied(); }

Conflict Engine::conflict(Explanation kind) const {
  State& self = state();
  if (!self.refusal) throw UsageError("utvpi: there is no refused addition to explain");
  const auto& [refused, found] = *self.refusal;
  const Record& first = refused.front();
  if (is_constant(first.inequality)) return {Status::NoRationalSolution, {first.id}, -first.inequality.d};
  const Walk walk = found.empty() ? self.system.refute(first) : found;
  if (kind == Explanation::Sufficient) return detail::engine::summarise(walk);
  std::vector<Record> records = records_named_in(walk, self.system.records());
  records.insert(records.end(), refused.begin(), refused.end());
  return detail::engine::summarise(detail::engine::irreducible_walk(records));
}

std::vector<ConstraintId> Engine::explain(const Constraint& constraint, Explanation kind) const {
  State& self = state();
  const Inequality inequality = self.translate(constraint);
  if (!self.implies(inequality)) throw UsageError("utvpi: the constraint to explain is not implied");
  if (is_constant(inequality)) return {};
  return detail::engine::reasons_for(self.system, inequality, kind);
}

}  // namespace utvpi
